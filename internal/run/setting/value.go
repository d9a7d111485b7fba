package setting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/provision"
)

// Utilization returns a flag for a number above zero, or a percentage.
func Utilization(value *float64) pflag.Value { return &utilizationFlag{value} }

// Duration returns a flag for a time from zero up.
func Duration(value *time.Duration) pflag.Value { return &durationFlag{value, true} }

type utilizationFlag struct{ value *float64 }

func (u *utilizationFlag) Type() string { return "utilization" }

func (u *utilizationFlag) String() string { return fmt.Sprint(*u.value) }

func (u *utilizationFlag) Set(text string) error {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		value /= 100
	}
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || value <= 0 {
		return errors.New("expected a utilization above 0, such as 0.8 or 80%")
	}
	*u.value = value
	return nil
}

// thresholdFlag is a utilization, or a rule for one.
type thresholdFlag struct {
	utilizationFlag
	adaptive *bool
}

func (t *thresholdFlag) String() string {
	switch {
	case *t.adaptive:
		return "adaptive"
	case *t.value == 0:
		return "auto"
	}
	return t.utilizationFlag.String()
}

func (t *thresholdFlag) Set(text string) error {
	if *t.value, *t.adaptive = 0, strings.EqualFold(text, "adaptive"); *t.adaptive || strings.EqualFold(text, "auto") {
		return nil
	}
	return t.utilizationFlag.Set(text)
}

// shareFlag is a part of a whole.
type shareFlag struct {
	utilizationFlag
	mayBeZero bool
}

func (s *shareFlag) Type() string { return "share" }

func (s *shareFlag) Set(text string) error {
	if *s.value = 0; s.mayBeZero && strings.TrimSuffix(text, "%") == "0" {
		return nil
	}
	if s.utilizationFlag.Set(text) != nil || *s.value > 1 {
		return errors.New("expected a share above 0 and at most 1, such as 0.05 or 5%")
	}
	return nil
}

// durationFlag takes a bare number as seconds, like the files do.
type durationFlag struct {
	value     *time.Duration
	mayBeZero bool
}

func (d *durationFlag) Type() string { return "duration" }

func (d *durationFlag) String() string {
	if *d.value == 0 {
		// The help then leaves the default out.
		return "0"
	}
	return d.value.String()
}

func (d *durationFlag) Set(text string) (err error) {
	if *d.value, err = chaos.ParseDuration(text); err == nil && *d.value == 0 && !d.mayBeZero {
		return errors.New("expected a time above 0 (leave the flag out for its default)")
	}
	return err
}

// countFlag leaves its field nil until it is given.
type countFlag struct{ value **int }

func (c *countFlag) Type() string { return "int" }

func (c *countFlag) String() string { return fmt.Sprint(*cmp.Or(*c.value, new(0))) }

func (c *countFlag) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, 0)
	*c.value = new(int(n))
	return err
}

// DelayWords are what a delay may be, beside a time.
var DelayWords = []string{provision.NoDelay, provision.LinkDelays, provision.DistanceDelays}

const delayForms = "none, links, distance, or a time from 0 to 10s, such as 5ms"

// ParseDelay returns one of the words, or no word and a time above zero.
func ParseDelay(text string) (word string, each time.Duration, err error) {
	if word = strings.ToLower(cmp.Or(text, provision.NoDelay)); slices.Contains(DelayWords, word) {
		return word, 0, nil
	}
	if each, err = chaos.ParseDuration(text); err != nil || each > provision.MaxDelay {
		return "", 0, errors.New("expected " + delayForms)
	}
	if each = each.Round(time.Microsecond); each == 0 {
		return provision.NoDelay, 0, nil
	}
	return "", each, nil
}

type delayFlag struct{ value *string }

func (d *delayFlag) Type() string { return "delay" }

func (d *delayFlag) String() string { return cmp.Or(*d.value, provision.NoDelay) }

func (d *delayFlag) Set(text string) error {
	_, _, err := ParseDelay(text)
	*d.value = text
	return err
}

// Paths returns a flag for a number of next hops. The value stays zero, which means one, until it is given.
func Paths(value *int) pflag.Value { return &pathsFlag{value} }

type pathsFlag struct{ value *int }

func (p *pathsFlag) Type() string { return "int" }

func (p *pathsFlag) String() string { return strconv.Itoa(max(*p.value, 1)) }

func (p *pathsFlag) Set(text string) (err error) {
	if *p.value, err = strconv.Atoi(strings.TrimSpace(text)); err != nil || *p.value < 1 || *p.value > lsdb.MaxPaths {
		return fmt.Errorf("expected a number of next hops from 1 to %d", lsdb.MaxPaths)
	}
	return nil
}
