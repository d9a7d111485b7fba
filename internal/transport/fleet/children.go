package fleet

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/transport/process"
)

const (
	childPrefix = "child-"
	// maxDeaths is how often a child may die unplanned before the run gives up on it.
	maxDeaths = 5
)

// Children are the agent processes that a run starts itself. None outlives the
// run's process: each exits when its standard input closes, and one that is stopped
// at that moment is killed by the system.
type Children struct {
	// Command starts an agent, given "agent" and its flags as further arguments.
	Command []string
	// Environment is added to this process's.
	Environment []string

	all []*child
}

type child struct {
	name string
	// instance is nil while the child is meant to be dead.
	instance *instance
	deaths   int
}

// instance is one process of a child, from its start to its exit.
type instance struct {
	*process.Process
	stdin  io.Closer
	stderr bytes.Buffer
}

func isChildName(name string) bool { return strings.HasPrefix(name, childPrefix) }

func (c *Children) named(name string) *child {
	for _, child := range c.all {
		if child.name == name {
			return child
		}
	}
	return nil
}

func (f *Fleet) startChildren() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for i := range f.config.Agents {
		f.config.Children.all = append(f.config.Children.all, &child{name: fmt.Sprintf("%s%s-%05d", childPrefix, f.config.Run, i)})
	}
	for _, child := range f.config.Children.all {
		if err := f.config.Children.start(child, &f.config); err != nil {
			return err
		}
	}
	return nil
}

func (c *Children) start(child *child, run *Config) error {
	cmd := exec.Command(c.Command[0], append(c.Command[1:len(c.Command):len(c.Command)],
		"agent", "--child", "--log-level", "error", "--group", run.Group, "--wait", run.Patience.String(), "--name", child.name)...)
	in := &instance{}
	cmd.Env, cmd.Stderr = append(os.Environ(), c.Environment...), &in.stderr
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	if in.Process, err = process.Start(cmd); err != nil {
		return fmt.Errorf("starting an agent process: %w", err)
	}
	in.stdin, child.instance = stdin, in
	return nil
}

// death returns why a child that should be alive is not, or nil.
func (c *child) death() error {
	if c.instance == nil {
		return nil
	}
	select {
	case <-c.instance.Ended():
		return fmt.Errorf("an agent process ended by itself: %s", cmp.Or(strings.TrimPrefix(strings.TrimSpace(c.instance.stderr.String()), "spillway: "), fmt.Sprint(c.instance.Wait())))
	default:
		return nil
	}
}

func (c *Children) failure() error {
	for _, child := range c.all {
		if err := child.death(); err != nil {
			return err
		}
	}
	return nil
}

// restartChild starts an assignment's process if its machines should be up and it is not.
func (f *Fleet) restartChild(a *assignment) {
	err := a.child.death()
	if err != nil {
		a.child.instance, a.holder, a.lost = nil, nil, true
		if a.child.deaths++; a.child.deaths < maxDeaths {
			err = nil
		}
	}
	if err == nil && a.child.instance == nil && len(a.desired.Up) > 0 {
		err = f.config.Children.start(a.child, &f.config)
	}
	if err != nil {
		f.fail(err)
	}
}

func (c *child) kill() {
	if c.instance != nil {
		c.instance.Kill()
		c.instance = nil
	}
}

// signal stops a child or lets it go on, and is false where the system cannot.
func (c *child) signal(stop bool) bool {
	return c.instance == nil || c.instance.Signal(stop)
}

func (c *Children) stopAll() {
	for _, child := range c.all {
		if child.instance != nil {
			_ = child.instance.stdin.Close()
		}
	}
	// They have nothing left to say, so a slow one is not worth waiting for.
	timer := time.AfterFunc(silenceLimit(0), func() {
		for _, child := range c.all {
			if child.instance != nil {
				child.instance.Kill()
			}
		}
	})
	defer timer.Stop()
	for _, child := range c.all {
		if child.instance != nil {
			_ = child.instance.Wait()
		}
	}
}
