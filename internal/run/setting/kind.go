package setting

import (
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
)

// kind is a sort of value.
type kind struct {
	// value returns the flag for a pointer to the field. Without it, the flag is that of the field's type.
	value func(field, config any) pflag.Value
	// check is asked about any value but zero, and complaint completes "hold-down 2h is".
	check     func(reflect.Value) bool
	complaint string
}

func between(least, most float64) func(reflect.Value) bool {
	return func(v reflect.Value) bool { return v.Float() >= least && v.Float() <= most }
}

var (
	// The traffic checks its own load, since the solvers take one too.
	utilization = kind{value: func(field, _ any) pflag.Value { return Utilization(field.(*float64)) }}
	threshold   = kind{
		value: func(field, config any) pflag.Value {
			adaptive := (&Setting{Field: "Adaptive"}).in(config).Addr().Interface().(*bool)
			return &thresholdFlag{utilizationFlag{field.(*float64)}, adaptive}
		},
		check: between(0, math.MaxFloat64), complaint: "not a utilization above 0",
	}
	stretch = kind{check: between(1, math.MaxFloat64), complaint: "not a stretch of 1 or more, such as 1.05"}
	delay   = kind{
		value: func(field, _ any) pflag.Value { return &delayFlag{field.(*string)} },
		check: func(v reflect.Value) bool { _, _, err := ParseDelay(v.String()); return err == nil }, complaint: "not " + delayForms,
	}
	paths = kind{
		value: func(field, _ any) pflag.Value { return Paths(field.(*int)) },
		check: func(v reflect.Value) bool { return v.Int() >= 1 && v.Int() <= lsdb.MaxPaths }, complaint: "not a number of next hops from 1 to 16",
	}
	// count tells zero from no value.
	count = kind{
		value: func(field, _ any) pflag.Value { return &countFlag{field.(**int)} },
		check: func(v reflect.Value) bool { return v.Int() >= 0 }, complaint: "negative",
	}
)

func share(mayBeZero bool) kind {
	return kind{
		value: func(field, _ any) pflag.Value { return &shareFlag{utilizationFlag{field.(*float64)}, mayBeZero} },
		check: between(0, 1), complaint: "not a share from 0 to 1, such as 0.25 or 25%",
	}
}

func duration(mayBeZero bool, least, most time.Duration) kind {
	k := kind{
		value:     func(field, _ any) pflag.Value { return &durationFlag{field.(*time.Duration), mayBeZero} },
		check:     func(v reflect.Value) bool { return v.Int() >= int64(least) && v.Int() <= int64(most) },
		complaint: fmt.Sprintf("not a time from %v to %v", least, most),
	}
	if most == machine.Never {
		k.complaint = "negative"
	}
	return k
}
