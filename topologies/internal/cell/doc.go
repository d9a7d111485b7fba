// Package cell reads single values as people write them: numbers, rates with units, spans of time, dates,
// and cells left empty. Text goes in; a finite number comes out, or an error to which the caller adds the
// place.
package cell
