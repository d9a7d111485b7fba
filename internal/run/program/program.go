package program

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/core/proposal"
	"github.com/spillway-te/spillway/internal/transport/process"
)

const (
	// DefaultTimeout is how long a line may take.
	DefaultTimeout = 10 * time.Second
	// grace is how long a program has to save its files and exit, once its input has ended.
	grace       = time.Second
	longestLine = 16 << 20
)

// Config says what to run.
type Config struct {
	Command string
	// Timeout is in real time, for each line that is awaited.
	Timeout time.Duration
	// Routers are the names, by index.
	Routers []string
	Seed    uint64
	// Tell, if set, is given what the program prints to stderr.
	Tell func(line string)
}

// Program serves all routers of one run, one view at a time.
type Program struct {
	Config
	// places has each router's index, plus one.
	places map[string]int

	mu      sync.Mutex
	process *process.Process
	// stdin and stdout are this side's ends of the pipes. They are no part of the exec.Cmd, which would close them at the exit with lines unread.
	stdin, stdout *os.File
	stderr        stderr
	// lines is closed at the end of the output, after scanErr has been set.
	lines   chan []byte
	scanErr error
	writing sync.WaitGroup
	// asked counts the views sent, and heard the lines taken.
	asked, heard int
	isStopped    bool
}

// Start returns once the program has named its version.
func Start(ctx context.Context, config Config) (*Program, error) {
	p := &Program{Config: config, places: map[string]int{}, lines: make(chan []byte)}
	for i, name := range config.Routers {
		p.places[name] = i + 1
	}
	if err := p.launch(); err != nil {
		return nil, fmt.Errorf("search %q: %w", p.Command, err)
	}
	if err := p.await(ctx, fmt.Sprintf(`its first line, {"version": %d}`, Version), checkGreeting); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Program) launch() error {
	split, err := words(p.Command)
	if err != nil {
		return err
	}
	theirInput, stdin, inErr := os.Pipe()
	stdout, theirOutput, outErr := os.Pipe()
	defer func() { _, _ = theirInput.Close(), theirOutput.Close() }()
	cmd := exec.Command(split[0], split[1:]...)
	// A child that it leaves behind may hold stderr open.
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = theirInput, theirOutput, &p.stderr, grace/4
	// Otherwise Python holds its lines back, and walks a set of names in another order each time, so that no seed would replay.
	cmd.Env = append([]string{"PYTHONUNBUFFERED=1", "PYTHONHASHSEED=0", "PYTHONIOENCODING=utf-8"}, os.Environ()...)
	if err = cmp.Or(inErr, outErr); err == nil {
		p.process, err = process.Start(cmd)
	}
	if err != nil {
		_, _ = stdin.Close(), stdout.Close()
		return err
	}
	p.process.Guard()
	p.stdin, p.stdout = stdin, stdout
	go p.scan()
	return nil
}

func (p *Program) scan() {
	defer close(p.lines)
	scanner := bufio.NewScanner(p.stdout)
	for scanner.Buffer(nil, longestLine); scanner.Scan(); {
		p.lines <- slices.Clone(scanner.Bytes())
	}
	p.scanErr = scanner.Err()
}

// Propose shows a view, and waits for the answer. After an error the program has been stopped, and there are no more moves.
func (p *Program) Propose(ctx context.Context, view proposal.View) (moves []proposal.Move, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.isStopped {
		return nil, nil
	}
	p.asked++
	line, err := p.encode(view)
	if err != nil {
		return nil, err
	}
	// A program that does not read must not block the run. If it is gone, its output tells more than this error would.
	p.writing.Go(func() { _, _ = p.stdin.Write(line) })
	err = p.await(ctx, fmt.Sprintf("its answer to view %d, of router %q", p.asked, p.Routers[view.Router]), func(answer []byte) (err error) {
		moves, err = p.movesOf(answer)
		return err
	})
	return moves, err
}

// await takes the next line. With the context's own error, the program is not at fault.
func (p *Program) await(ctx context.Context, awaited string, take func(line []byte) error) error {
	// A ticker drops the ticks that it misses, so the time for which this process is suspended, as by Ctrl-Z, does not count.
	ticksLeft := 10
	ticker := time.NewTicker(max(p.Timeout/time.Duration(ticksLeft), 1))
	defer ticker.Stop()
	var err error
	for ended := p.process.Ended(); err == nil; {
		select {
		case <-ctx.Done():
			p.stop(0)
			return ctx.Err()
		case <-ticker.C:
			if ticksLeft--; ticksLeft == 0 {
				err = fmt.Errorf("has been silent for %v, and owes %s (flush each line; --search-timeout allows longer)", p.Timeout, awaited)
			}
		case <-ended:
			// Its last lines are yet to be read, and the output ends only when its children have too.
			p.process.Kill()
			ended = nil
		case line, isOpen := <-p.lines:
			if p.heard++; !isOpen {
				err = p.silenced(awaited)
			} else if err = take(line); err != nil {
				err = fmt.Errorf("printed %#q as line %d, where Spillway awaited %s: %w", shortened(string(line)), p.heard, awaited, err)
			} else {
				p.tell(true)
				return nil
			}
		}
	}
	// What it has just said may still be in the pipe.
	p.stop(grace / 10)
	return fmt.Errorf("search %q %w%s", p.Command, err, p.stderr.ending())
}

// silenced says why the output has ended.
func (p *Program) silenced(awaited string) error {
	if errors.Is(p.scanErr, bufio.ErrTooLong) {
		return fmt.Errorf("printed over %d MB as line %d, where Spillway awaited %s", longestLine>>20, p.heard, awaited)
	}
	select {
	case <-p.process.Ended():
	case <-time.After(grace):
		return fmt.Errorf("closed its output before %s", awaited)
	}
	how := "exit status 0"
	if exit, ok := errors.AsType[*exec.ExitError](p.process.Wait()); ok {
		how = exit.Error()
	}
	return fmt.Errorf("ended (%s) before %s", how, awaited)
}

func (p *Program) tell(onlyWhole bool) {
	if p.Tell != nil {
		for _, line := range p.stderr.take(onlyWhole) {
			p.Tell(line)
		}
	}
}

// Stop ends the program's input, and then the program and all that it has started.
func (p *Program) Stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.isStopped {
		p.stop(grace)
		p.tell(false)
	}
}

func (p *Program) stop(patience time.Duration) {
	p.isStopped = true
	_ = p.stdin.Close()
	select {
	case <-p.process.Ended():
	case <-time.After(patience):
	}
	p.process.Kill()
	_ = p.stdout.Close()
	for _, isOpen := <-p.lines; isOpen; {
		_, isOpen = <-p.lines
	}
	p.writing.Wait()
}
