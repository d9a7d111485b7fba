package setting

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
)

// All is the settings of a run, in the order of the help. The network, its traffic and where the
// result goes are no settings: each command reads and writes those in its own way.
var All = []Setting{
	{Flag: "load", Field: "Load", kind: utilization, Usage: LoadUsage},
	{Flag: "algorithm", Field: "Algorithm", draws: []string{"", "", "", "", "rsne", "rne", "dylba", "dylba"}, Choices: []string{"descent", "rsne", "rne", "dylba", "none"},
		Usage: "reroute search: descent, rsne, rne, dylba or none"},
	{Flag: "search", Field: "SearchCommand", Usage: "run this `command`, such as \"python3 mine.py\", as the search: it reads routers' views as JSON lines, and proposes moves"},
	{Flag: "search-timeout", Field: "SearchTimeout", kind: duration(false, time.Millisecond, machine.Never), Usage: "how long that program may take over one answer (default 10s)"},
	{Flag: "paths", Field: "Paths", kind: paths, draws: []string{"", "", "2", "4"}, Usage: PathsUsage},
	{Flag: "token", Field: "Token", draws: []string{"", "", "", "global", "ring", "slots", "path", "path"}, Choices: []string{"destination", "global", "ring", "slots", "path", "none"},
		Usage: "which moves may overlap: destination (those that do not meet), global (one in all), path (locks along the way, with no coordinator), ring or slots (by turns) or none (unchecked)"},
	{Flag: "threshold", Field: "Threshold", draws: []string{"", "", "", "", "0.6", "adaptive"}, kind: threshold,
		Usage: "a link is congested above this: 0.8, 80%, auto (70% of the peak) or adaptive (halfway from the mean to full)"},
	{Flag: "max-moves", Field: "MaxMoves", kind: count,
		Usage: "stop after this many reroutes (default: none for descent under a token; else 10 a router, from 100 to 3000)"},
	{Flag: "moves-per-step", Field: "MovesPerStep", draws: []string{"", "", "", "", "", "3"}, kind: count, Unsteady: true,
		Usage: "limit the reroutes after each change of traffic; with rsne this is I-RSNE(K)"},
	{Flag: "warm-start", Field: "WarmStart", Unsteady: true, Usage: "lift that limit for the first step"},
	{Flag: "restart-stretch", Field: "RestartStretch", kind: stretch, Unsteady: true,
		Usage: "rsne and rne restart from shortest paths above this mean stretch; 1 is a full re-run at every step"},
	{Flag: "no-detours", Field: "NoDetours", draws: []string{"", "", "", "true"}, Usage: "stop descent at its first local minimum"},
	{Flag: "sample", Field: "Sample", draws: []string{"", "", "", "", "40%"}, kind: share(false), Usage: "look at only this share of the candidate moves in a round, such as 25%"},
	{Flag: "flood", Field: "Flood", draws: []string{"", "hop", "broadcast"}, Choices: []string{"tree", "hop", "broadcast"}, Usage: "how loads reach every router: tree, hop or broadcast"},
	{Flag: "update-change", Field: "UpdateChange", draws: []string{"", "", "", "", "10%"}, kind: share(true),
		Usage: "flood loads when one has changed by this share, such as 5% (default: any change)"},
	{Flag: "update-period", Field: "UpdatePeriod", draws: []string{"", "", "", "20ms", "150ms"}, kind: duration(true, time.Millisecond, time.Minute),
		Usage: "flood loads on this period instead, changed or not"},
	{Flag: "hold-down", Field: "HoldDown", draws: []string{"", "", "", "", "10ms"}, kind: duration(false, time.Nanosecond, time.Minute),
		Usage: "how long changes gather before they are advertised (default: from 2ms, by the network's size)"},
	{Flag: "delay", Field: "Delay", kind: delay, draws: []string{"", "", "links", "2ms", "15ms"},
		Usage: "how long a message takes on a link: none, links (the file's, else by distance), distance, or one time for all, such as 5ms"},
	{Flag: "coordinator-at", Field: "CoordinatorAt", Usage: "attach the coordinator to this `router`, so that its messages cross the network (default: a management network)"},
	{Flag: "hello", Field: "Hello", kind: duration(false, time.Millisecond, time.Hour), draws: []string{"", "", "", "100ms", "2s"},
		Usage: "the interval between hellos; pins all timers, whatever the network's size (default: from 500ms, by the size)"},
	{Flag: "dead", Field: "Dead", kind: duration(false, 4*time.Millisecond, 4*time.Hour), Usage: "the silence after which a neighbour is given up (default: four hellos)"},
	{Flag: "detect", Field: "Detect", Choices: []string{"hello", "signal"}, draws: []string{"", "", "signal"}, Unsteady: true,
		Usage: "how a router notices a cut link: hello (by their absence) or signal (at once, as by loss of light)"},
	{Flag: "convergence", Field: "Convergence", Choices: []string{"ordered", "plain"}, draws: []string{"", "", "", "plain"}, Unsteady: true,
		Usage: "how tables follow a failure: ordered (each after its next hops, so never in a loop) or plain (at once, as in OSPF)"},
	{Flag: "step-every", Field: "StepEvery", kind: duration(false, time.Millisecond, time.Hour), Unsteady: true,
		Usage: "offer the next matrix of a series after this long, at rest or not (default: at rest)"},
	{Flag: "admission", Field: "Admission", draws: []string{"", "wsp", "mira"}, Choices: []string{"mha", "wsp", "mira"}, Unsteady: true,
		Usage: "how a new LSP's path is chosen: mha, wsp or mira"},
	{Flag: "transport", Field: "Transport", Choices: []string{"nats", "sim"}, Usage: "nats (real time, embedded server) or sim (virtual time, repeatable)"},
	{Flag: "timeout", Field: "Timeout", kind: duration(true, time.Nanosecond, machine.Never),
		Usage: "stop after this much real time, such as 30s, and keep the results so far (default: none)"},
	{Flag: "faults", Field: "Faults", Unsteady: true, Usage: "inject the faults of this YAML `file`, or of its text in the form {faults: [...]}"},
	{Flag: "processes", Field: "Processes", Usage: "spread the routers over this many child processes"},
}

// PathsUsage is also for solve.
const PathsUsage = "split an entry's traffic over up to this many next hops, starting from equal-cost multipath; at most 16"

// LoadUsage is also for the commands that scale traffic and run no emulation.
const LoadUsage = "scale the traffic so that shortest paths peak at this utilization"
