// Command spillway emulates distributed traffic engineering: every router is an
// agent that floods link state, notices congestion, takes a token and reroutes.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/files/memory"
)

const (
	exitOK = iota
	exitBrokenPromise
	exitBadInput
	exitUnfinished
)

// exitStatus ends a command that has already said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// unfinishedError is a failure that is not the input's fault.
type unfinishedError struct{ error }

// classify sorts an error of the emulation into bad input and the rest.
func classify(err error) error {
	if err == nil || errors.Is(err, emulation.ErrInput) {
		return err
	}
	return unfinishedError{err}
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal ends the run in good order; a second one ends the process.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, takeArguments(os.Args[1:]), os.Stdout, os.Stderr))
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "spillway",
		Short: "Emulate distributed traffic engineering, one agent per router",
		Long: `Spillway emulates a network in which every router is an agent. Routers flood link state,
notice congestion downstream, take a token, and change one entry of their own table.

Exit status: 0 fine, 1 a promise was broken, 2 bad input or usage, 3 could not finish.`,
		Example: `  spillway run --watch
  spillway study nsfnet --vary flood=tree,hop --seeds 5 --out runs/floods
  spillway chaos nsfnet --seeds 200`,
		Version: version(), SilenceUsage: true, SilenceErrors: true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return memory.PaceCollector() },
	}
	root.AddCommand(runCommand(), failuresCommand(), chaosCommand(), studyCommand(), verifyCommand(), reportCommand(), solveCommand(), compareCommand(), inspectCommand(), convertCommand(), agentCommand(), coordinatorCommand(), brokerCommand(), shareFolderCommand())
	for _, cmd := range root.Commands() {
		completeValues(cmd)
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.SetHelpFunc(printHelp)
	return root
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCompletion(root)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return exitOK
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	_, _ = fmt.Fprintln(stderr, "spillway:", printable(err.Error()))
	if _, ok := errors.AsType[unfinishedError](err); ok {
		return exitUnfinished
	}
	return exitBadInput
}

// version is the module's, which the go command takes from the tag or the commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
