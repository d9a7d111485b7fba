package memory

// The costs are fitted to peak resident memory; docs/measurements.md has the cases. They lie
// under the peaks of a process with room to spare, since one near its limit collects garbage sooner.
const (
	// A router's table and database; its meter, for the destinations that have traffic; and what enters at it.
	routerPerRouter, routerPerDestination, routerPerDemand Bytes = 42, 50, 8
	// Its queues and buffers, which fill as the run goes on, and the advertisements on their way to it.
	routerBase, routerPerLink Bytes = 100e3, 2
	// The observer's tables and the auditor's, the loads by destination, and the traffic.
	observerPerPair, observerPerDestinationRouter, observerPerDemand Bytes = 8, 24, 16
	observerPerRequest                                               Bytes = 100
	// Every process keeps shortest-path trees of its own.
	processPerPair, processBase Bytes = 4, 15 * megabyte
	// A later step of a series is sorted and scaled, each time into a copy; --out turns it into JSON.
	perStepDemand, storedPerDemand Bytes = 32, 60

	// Every method has the bounds, which keep a flow for each destination.
	solverPerDemand, solverPerDestinationRouter, solverPerDestinationLink Bytes = 60, 24, 8
	tablesPerPair, explicitPerDemand                                      Bytes = 32, 600
	// Split tables give each destination a weight for every link, and list the entries that are split.
	splitTablesPerPair, splitTablesPerDestinationLink Bytes = 56, 2

	perDemand, perRequest          Bytes = 16, 64
	writtenPerLink                 Bytes = 150
	generatedRouter, generatedLink Bytes = 60, 60

	// textPerByte counts the bytes as read, as a string, and with their line endings mended.
	textPerByte Bytes = 3
	// jsonPerByte counts a stored run's file and its values, in slices that grow as they are decoded.
	jsonPerByte Bytes = 3

	// collectorShare leaves room for what is allocated while a collection is under way.
	collectorShare Bytes = 0.85
	// leastCollectorLimit keeps a small run on a full machine from doing nothing but collect.
	leastCollectorLimit = 64 * megabyte
)

// Syntax is what parsing takes for each word or number of a text, beyond the text.
type Syntax Bytes

// The syntaxes differ in how many words make one link or demand, and in what is kept of each.
const (
	LinkTable    Syntax = 130
	DemandTable  Syntax = 17
	RequestTable Syntax = 50
	Matrix       Syntax = 55
	Repetita     Syntax = 15
	SNDlibNative Syntax = 11
	SNDlibXML    Syntax = 7
	GraphML      Syntax = 44
	// Attributes is GML, DOT or node-link JSON.
	Attributes Syntax = 90
	YAML       Syntax = 200
)

// Parsing is what it takes to parse a text. A word of zeros costs nothing, since a sparse matrix is full of them.
func (s Syntax) Parsing(text string) Bytes {
	words, counted := 0, false
	for i := range len(text) {
		switch c := text[i]; {
		case c == '0' || c == '.' || c == '-' || c == '+' || c == '_':
		case c < '0' || '9' < c && c < 'A' || 'Z' < c && c < 'a' || 'z' < c && c < 0x80:
			counted = false
		case !counted:
			words, counted = words+1, true
		}
	}
	return Bytes(words) * Bytes(s)
}

// Text is what it takes to read and decode a text of some size.
func Text(size int64) Bytes { return Bytes(size) * textPerByte }

// JSON is what it takes to decode a stored run's files of some size.
func JSON(size int64) Bytes { return Bytes(size) * jsonPerByte }

// Demands is what some demands take, once.
func Demands(count int) Bytes { return Bytes(count) * perDemand }

// Requests is what some requests for LSPs take, once.
func Requests(count int) Bytes { return Bytes(count) * perRequest }

// Size is that of a network and its traffic.
type Size struct {
	Routers, Links int
	// Demands are those of one matrix, toward so many Destinations. Later counts those of a series' other steps.
	Demands, Destinations, Later int
	Requests                     int
}

func (s Size) pairs() Bytes { return Bytes(s.Routers) * Bytes(s.Routers) }

// Generating is what a generator takes to draw the network.
func (s Size) Generating() Bytes {
	return Bytes(s.Routers)*generatedRouter + Bytes(s.Links)*generatedLink
}

// Copying is what it takes to mirror or to scale the traffic.
func (s Size) Copying() Bytes { return Bytes(s.Demands+s.Later) * perStepDemand }

// Writing is what it takes to convert the network and its traffic to text.
func (s Size) Writing() Bytes {
	return Bytes(s.Routers+s.Links)*writtenPerLink + Bytes(s.Demands+s.Later)*storedPerDemand
}

// Hosting is what one process takes to host some of the routers.
func (s Size) Hosting(routers int) Bytes {
	each := routerBase + Bytes(s.Routers)*routerPerRouter + Bytes(s.Destinations)*routerPerDestination + Bytes(s.Links)*routerPerLink + Bytes(s.Demands)/Bytes(s.Routers)*routerPerDemand
	return processBase + s.pairs()*processPerPair + Bytes(routers)*each
}

// Observing is what the observer and the auditor take.
func (s Size) Observing() Bytes {
	return s.pairs()*observerPerPair + Bytes(s.Destinations)*Bytes(s.Routers)*observerPerDestinationRouter + Bytes(s.Demands)*observerPerDemand + Bytes(s.Later)*perStepDemand + Bytes(s.Requests)*observerPerRequest
}

// StoringSteps is what it takes to store a series' later steps. One matrix takes less than the routers, which are gone by then.
func (s Size) StoringSteps() Bytes { return Bytes(s.Later) * storedPerDemand }

// Solving is what any centralized method takes.
func (s Size) Solving() Bytes {
	each := Bytes(s.Routers)*solverPerDestinationRouter + Bytes(s.Links)*solverPerDestinationLink
	return Bytes(s.Demands)*solverPerDemand + Bytes(s.Destinations)*each + Bytes(s.Later)*perStepDemand
}

// Tables is what a method that makes routing tables takes besides.
func (s Size) Tables() Bytes { return s.pairs() * tablesPerPair }

// SplitTables is Tables for entries that may have several next hops.
func (s Size) SplitTables() Bytes {
	return s.pairs()*splitTablesPerPair + Bytes(s.Routers)*Bytes(s.Links)*splitTablesPerDestinationLink
}

// Paths is what a method that gives each demand a path takes besides.
func (s Size) Paths() Bytes { return Bytes(max(s.Demands, s.Requests)) * explicitPerDemand }
