package rundir

import (
	"bytes"
	"encoding/json"
	"errors"
	"unique"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// Splits lists entries with several next hops. Those that are read share their weights, which must not be changed.
type Splits []eventlog.Split

// UnmarshalJSON keeps one copy of each set of weights. A grid has a million splits, and few that differ.
func (s *Splits) UnmarshalJSON(data []byte) error {
	decoder, known := json.NewDecoder(bytes.NewReader(data)), map[string]eventlog.Weights{}
	switch token, err := decoder.Token(); {
	case err != nil || token == nil:
		return err
	case token != json.Delim('['):
		return errors.New("the splits are not a list")
	}
	for decoder.More() {
		var split struct {
			Router, Destination string
			Weights             json.RawMessage
		}
		if err := decoder.Decode(&split); err != nil {
			return err
		}
		weights, ok := known[string(split.Weights)]
		if !ok && split.Weights != nil {
			if err := json.Unmarshal(split.Weights, &weights); err != nil {
				return err
			}
			known[string(split.Weights)] = weights
		}
		*s = append(*s, eventlog.Split{Router: unique.Make(split.Router).Value(), Destination: unique.Make(split.Destination).Value(), Weights: weights})
	}
	return nil
}
