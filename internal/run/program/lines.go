package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/core/proposal"
)

// Version is that of the lines. Fields may be added to a view within one.
const Version = 1

type greeting struct {
	Version *int `json:"version"`
}

type viewLine struct {
	Version   int         `json:"version"`
	ID        int         `json:"id"`
	Seed      uint64      `json:"seed"`
	Router    string      `json:"router"`
	Paths     int         `json:"paths"`
	Peak      float64     `json:"peak"`
	Threshold float64     `json:"threshold"`
	Links     []linkLine  `json:"links"`
	Table     []entryLine `json:"table"`
}

type linkLine struct {
	From     string  `json:"from"`
	To       string  `json:"to"`
	Capacity float64 `json:"capacity"`
	Weight   float64 `json:"weight"`
	Delay    float64 `json:"delay"`
	Load     float64 `json:"load"`
}

type entryLine struct {
	Destination string         `json:"destination"`
	Flow        float64        `json:"flow"`
	Hops        map[string]int `json:"hops"`
	// Routes has, by neighbour, pairs of a link's index and its share.
	Routes map[string][][2]float64 `json:"routes"`
}

type answerLine struct {
	ID    *int       `json:"id"`
	Moves []moveLine `json:"moves"`
}

type moveLine struct {
	Destination *string            `json:"destination"`
	Hops        map[string]float64 `json:"hops"`
	Score       float64            `json:"score"`
}

// encode is for the view that has the next ID.
func (p *Program) encode(view proposal.View) ([]byte, error) {
	names := p.Routers
	line := viewLine{Version: Version, ID: p.asked, Seed: p.Seed, Router: names[view.Router], Paths: view.Paths, Peak: view.Peak, Threshold: view.Threshold}
	for _, l := range view.Links {
		line.Links = append(line.Links, linkLine{names[l.From], names[l.To], l.Capacity, l.Weight, l.Delay, l.Load})
	}
	for _, e := range view.Table {
		entry := entryLine{names[e.Destination], e.Flow, map[string]int{}, map[string][][2]float64{}}
		for _, hop := range e.Hops {
			entry.Hops[names[hop.Via]] = hop.Weight
		}
		for _, route := range e.Routes {
			shares := make([][2]float64, len(route.Links))
			for i, l := range route.Links {
				shares[i] = [2]float64{float64(l.Link), l.Share}
			}
			entry.Routes[names[route.Via]] = shares
		}
		line.Table = append(line.Table, entry)
	}
	encoded, err := json.Marshal(line)
	return append(encoded, '\n'), err
}

// decode takes no field that it does not know, since a mistyped one would change the figures unnoticed.
func decode(line []byte, into any) error {
	if !json.Valid(line) || !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
		return errors.New("it is not one JSON object (print anything else to stderr; JSON has no NaN or Infinity)")
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%q cannot be a JSON %s (see docs/search.md)", mistyped.Field, mistyped.Value)
	} else if err != nil {
		return fmt.Errorf("it has an %s (see docs/search.md)", strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}

func checkGreeting(line []byte) error {
	var g greeting
	switch err := decode(line, &g); {
	case err != nil || g.Version == nil:
		return fmt.Errorf(`the first line must be {"version": %d} (print anything else to stderr)`, Version)
	case *g.Version != Version:
		return fmt.Errorf("this release speaks version %d", Version)
	}
	return nil
}

// movesOf leaves it to the router to refuse a name or a weight, which become -1 if there is no such.
func (p *Program) movesOf(line []byte) (moves []proposal.Move, err error) {
	var answer answerLine
	switch err := decode(line, &answer); {
	case err != nil:
		return nil, err
	case answer.ID == nil || *answer.ID != p.asked || answer.Moves == nil:
		return nil, fmt.Errorf(`it must be {"id": %d, "moves": [...]} (answer each view with exactly one line)`, p.asked)
	}
	for _, m := range answer.Moves {
		if m.Destination == nil || m.Hops == nil {
			return nil, errors.New(`a move needs a "destination" and its "hops" (see docs/search.md)`)
		}
		move := proposal.Move{Destination: p.places[*m.Destination] - 1, Score: m.Score}
		for name, weight := range m.Hops {
			if weight != math.Trunc(weight) || math.Abs(weight) > math.MaxInt16 {
				weight = -1
			}
			move.Hops = append(move.Hops, proposal.Hop{Via: p.places[name] - 1, Weight: int(weight)})
		}
		// The order decides which refusal is counted, and a run must replay.
		slices.SortFunc(move.Hops, func(a, b proposal.Hop) int { return a.Via - b.Via })
		moves = append(moves, move)
	}
	return moves, nil
}
