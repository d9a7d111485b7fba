package story

import (
	"fmt"
	"strings"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// describeFault puts the beginning or the end of a fault into words.
func describeFault(e *eventlog.Event, network *topologies.Network) string {
	ends := e.Type == eventlog.Heal
	var begun, ended, lasting string
	script, err := chaos.Parse("", chaos.InlinePrefix+" ["+e.Script+"]}", network)
	switch {
	case e.Do == "process-silent":
		begun, ended = "Process "+e.Process+" stops answering", "Process "+e.Process+" answers again"
	case e.Do == "process-lost":
		begun, ended = "Process "+e.Process+" is lost", "Process "+e.Process+" is replaced"
	case err != nil || len(script) != 1:
		// The log of another version may have a fault that this one does not know.
		begun, ended = "Fault: "+e.Script, "Fault ends: "+e.Script
	default:
		f := fault{script[0], network}
		// Each turn of a flapping link is logged as a fault that begins or ends.
		if begun, ended = f.words(); f.For > 0 && f.Do != chaos.Flap {
			lasting = " for " + seconds(f.For.Seconds())
		}
	}
	if ends {
		return ended
	}
	return begun + lasting
}

type fault struct {
	chaos.Fault
	network *topologies.Network
}

func (f fault) words() (begun, ended string) {
	router := "Router " + f.names(f.Routers, "")
	switch f.Do {
	case chaos.LinkDown:
		return "The " + f.link() + " fails", "The " + f.link() + " is mended"
	case chaos.LinkUp:
		return "The " + f.link() + " is mended", "The " + f.link() + " is mended"
	case chaos.Flap:
		return "The flapping " + f.link() + " goes down", "The flapping " + f.link() + " is up"
	case chaos.Partition:
		links := "The links between " + f.names(f.Routers, ", ") + " and the other routers"
		if f.OneWay {
			links = "The links from " + f.names(f.Routers, ", ") + " to the other routers"
		}
		return links + " fail", links + " are mended"
	case chaos.Pause:
		return router + " pauses", router + " resumes"
	case chaos.Crash:
		return router + " crashes", router + " restarts"
	case chaos.Restart:
		return router + " is restarted", router + " is up again"
	case chaos.Skew:
		way := " ahead"
		if f.By < 0 {
			way = " behind"
		}
		return router + "'s clock runs " + seconds(f.By.Abs().Seconds()) + way, router + "'s clock is right again"
	case chaos.Surge:
		return fmt.Sprintf("%s is multiplied by %g", f.traffic(), f.Factor), f.traffic() + " is back to normal"
	case chaos.PauseCoordinator:
		return "The coordinator pauses", "The paused coordinator resumes"
	case chaos.CrashCoordinator:
		return "The coordinator crashes", "The crashed coordinator restarts"
	case chaos.CutCoordinator:
		return "The coordinator is cut off", "The coordinator that was cut off is back"
	case chaos.StoreTimeout:
		return f.share() + " of the store's replies are lost", "The store's replies arrive again"
	}
	return f.messageWords()
}

func (f fault) messageWords() (begun, ended string) {
	messages := "messages"
	if f.Types != nil {
		var types []string
		for _, kind := range f.Types {
			types = append(types, kind.String())
		}
		messages += " (" + strings.Join(types, ", ") + ")"
	}
	switch {
	case f.Link != nil:
		messages += " on the " + f.link()
	case f.Routers != nil && f.OneWay:
		messages += " from " + f.names(f.Routers, "")
	case f.Routers != nil:
		messages += " to and from " + f.names(f.Routers, "")
	}
	harm := map[chaos.Action]string{chaos.Loss: "lost", chaos.Delay: "delayed", chaos.Duplicate: "duplicated", chaos.Reorder: "reordered"}[f.Do]
	if begun = f.share() + " of the " + messages + " are " + harm; f.Do == chaos.Delay {
		begun += " by " + seconds(f.By.Seconds())
	}
	return begun, "The " + messages + " are no longer " + harm
}

func (f fault) names(routers []protocol.RouterID, between string) string {
	var names []string
	for _, router := range routers {
		names = append(names, f.network.Routers[router].Name)
	}
	return strings.Join(names, between)
}

func (f fault) link() string {
	if f.OneWay {
		return "link " + f.names(f.Link, " → ") + " (one way)"
	}
	return "link " + f.names(f.Link, " – ")
}

func (f fault) traffic() string {
	traffic := "All traffic"
	if f.Routers != nil {
		traffic += " from " + f.names(f.Routers, "")
	}
	if f.Destination != nil {
		traffic += " to " + f.names(f.Destination, "")
	}
	return traffic
}

func (f fault) share() string {
	if f.Probability == 1 {
		return "All"
	}
	return percent(f.Probability)
}

func seconds(span float64) string {
	if span < 1 {
		return fmt.Sprintf("%.4g ms", 1000*span)
	}
	return fmt.Sprintf("%.5g s", span)
}
