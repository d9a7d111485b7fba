package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spillway-te/spillway/internal/files/spelling"
)

// explainFlagError adds the way out to what the flag library says.
func explainFlagError(cmd *cobra.Command, err error) error {
	var hints []string
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		// After a single dash, the whole word is taken for short flags.
		typed := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
		if guess, near := spelling.Likeliest(typed, flagNames(cmd)); near {
			hints = append(hints, "did you mean --"+guess+"?")
		}
		if owners := commandsWith(cmd, typed); owners != nil {
			hints = append(hints, "--"+typed+" is a flag of "+listed(owners)+".")
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if guess, near := spelling.Likeliest(invalid.GetValue(), flagChoices()[invalid.GetFlag().Name]); near {
			hints = append(hints, fmt.Sprintf("did you mean %q?", guess))
		}
	}
	see := "see"
	if hints != nil {
		see = strings.Join(hints, " ") + " See"
	}
	return fmt.Errorf("%w (%s \"%s --help\")", plainly(err), see, cmd.CommandPath())
}

// commandsWith names the commands that have a flag which this one lacks.
func commandsWith(cmd *cobra.Command, name string) (owners []string) {
	for _, other := range cmd.Root().Commands() {
		if flag := other.Flags().Lookup(name); flag != nil && !flag.Hidden && cmd.Flags().Lookup(name) == nil {
			owners = append(owners, other.Name())
		}
	}
	return owners
}

var numberError = regexp.MustCompile(`strconv\.Parse(\w+): .*`)

// plainly rewords what the flag library says of a bad number.
func plainly(err error) error {
	match := numberError.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	expected := map[string]string{"Bool": "true or false", "Float": "a number", "Int": "a whole number", "Uint": "a whole number from 0 up"}[match[1]]
	return errors.New(strings.Replace(err.Error(), match[0], "expected "+expected, 1))
}
