package transcript

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// story carries out the commands of one transcript.
type story struct{ *network }

// step runs some commands, lets a moment pass, and tells what happened.
func (s *story) step(commands string) (string, error) {
	for line := range strings.Lines(commands) {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		if err := s.command(words[0], words[1:]); err != nil {
			return "", fmt.Errorf("%s: %w", strings.Join(words, " "), err)
		}
	}
	s.run(s.moment())
	return s.narrator.flush(), nil
}

func (s *story) command(verb string, args []string) (err error) {
	if (verb == "network") != (s.network == nil) {
		return errors.New("a transcript has one network, as its first command")
	}
	if len(args) == 0 {
		return errors.New("every command takes an argument")
	}
	switch verb {
	case "network":
		s.network, err = newNetwork(args)
		return err
	case "traffic":
		return s.traffic(args)
	case "bid":
		return s.bid(args)
	case "wait":
		return s.wait(strings.Join(args, " "))
	case "pause", "resume", "crash", "restart":
		return s.control(verb, strings.Join(args, " "))
	case "cut":
		return s.cutLink(strings.Join(args, " "))
	case "path":
		return s.path(args)
	case "hold", "drop", "deliver", "repeat", "watch":
		return s.interfere(verb, args)
	}
	return errors.New("unknown command; the package comment of internal/test/transcript lists them")
}

func (s *story) traffic(demands []string) error {
	offered := map[pair]wire.Rate{}
	for _, demand := range demands {
		name, value, _ := strings.Cut(demand, "=")
		ends, err := s.names.pair(strings.Split(name, "-"))
		if err != nil {
			return err
		}
		if offered[ends], err = strconv.ParseInt(value, 10, 32); err != nil {
			return fmt.Errorf("%q has no whole rate, as A-B=50 has", demand)
		}
	}
	s.offered = offered
	s.version++
	for router := range s.names {
		s.offer(protocol.RouterID(router))
	}
	return nil
}

func (s *story) bid(args []string) error {
	if s.script == nil {
		return errors.New("under bids=own the routers choose their moves")
	}
	values, err := options(args[1:], "dest", "via")
	if err != nil {
		return err
	}
	router, err1 := s.names.router(args[0])
	destination, err2 := s.names.router(values["dest"])
	via, err3 := s.names.router(values["via"])
	if err := errors.Join(err1, err2, err3); err != nil {
		return err
	}
	s.script.moves = append(s.script.moves, move{router, destination, via})
	return nil
}

func (s *story) wait(timer string) error {
	switch timer {
	case "lease":
		s.run(s.settings.Timing.Lease + s.moment())
	case "dead":
		s.run(s.settings.Timing.Dead + s.moment())
	default:
		return errors.New("the timers are lease and dead")
	}
	return nil
}

func (s *story) control(verb, name string) error {
	address, err := s.address(name)
	if err != nil {
		return err
	}
	switch node := s.node(address); verb {
	case "pause":
		node.paused = true
	case "resume":
		node.paused = false
	case "crash":
		node.crash()
	case "restart":
		s.boot(node)
	}
	return nil
}

func (s *story) cutLink(link string) error {
	ends, err := s.names.pair(strings.Split(link, "-"))
	if err != nil {
		return err
	}
	if !s.areNeighbours(ends) {
		return errors.New("there is no such link")
	}
	s.cut = append(s.cut, ends, pair{ends.to, ends.from})
	return nil
}

func (s *story) path(args []string) error {
	ends, err := s.names.pair(args)
	if err != nil {
		return err
	}
	path, verdict := []protocol.RouterID{ends.from}, ""
	for at := ends.from; at != ends.to && verdict == ""; {
		if at = nextHop(s.now, s.node(at), ends.to); at == protocol.NoRouter {
			verdict = " and no further"
			break
		}
		if slices.Contains(path, at) {
			verdict = ", a loop"
		}
		path = append(path, at)
	}
	s.narrator.tell("traffic for %s takes %s%s", s.names.of(ends.to), s.names.join(path, "-"), verdict)
	return nil
}

func (s *story) interfere(verb string, args []string) error {
	selected, err := s.selector(args)
	if err != nil {
		return err
	}
	switch verb {
	case "hold", "drop":
		s.rules = append(s.rules, &rule{selector: selected, keeps: verb == "hold"})
	case "deliver":
		i := slices.IndexFunc(s.rules, func(r *rule) bool { return r.selector == selected })
		if i < 0 {
			return errors.New("no hold or drop has just these arguments")
		}
		s.inFlight = append(s.inFlight, s.rules[i].kept...)
		s.rules = slices.Delete(s.rules, i, i+1)
	case "repeat":
		again := slices.DeleteFunc(slices.Clone(s.delivered), func(m wire.Message) bool { return !selected.matches(m) })
		if len(again) == 0 {
			return errors.New("no such message has been delivered")
		}
		s.inFlight = append(s.inFlight, again...)
	case "watch":
		s.watched = append(s.watched, selected)
	}
	return nil
}

// options reads words of the form key=value.
func options(words []string, keys ...string) (map[string]string, error) {
	values := map[string]string{}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		if !slices.Contains(keys, key) || value == "" {
			return nil, fmt.Errorf("%q sets none of %s", word, strings.Join(keys, ", "))
		}
		values[key] = value
	}
	return values, nil
}
