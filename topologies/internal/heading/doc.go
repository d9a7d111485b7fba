// Package heading knows what people call things. The name of a column or of an attribute goes in; what it
// means, and any unit that it states, come out. Every format asks here, so a name means the same in all.
package heading
