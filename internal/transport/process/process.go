// Package process starts other programs so that none outlives this one. Each gets a process group of its own.
package process

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
)

// Process is a program, from its start to its exit.
type Process struct {
	process *os.Process
	ended   chan struct{}
	err     error
	// dismissGuard may be called any number of times.
	dismissGuard func()
}

// Start starts a command, and waits for it in the background.
func Start(cmd *exec.Cmd) (*Process, error) {
	p, started := &Process{ended: make(chan struct{}), dismissGuard: func() {}}, make(chan error)
	cmd.SysProcAttr = childAttributes()
	go func() {
		// Linux ties the signal at a parent's death to the thread that started the child.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err == nil {
			p.err = cmd.Wait()
		}
		close(p.ended)
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	p.process = cmd.Process
	return p, nil
}

// Guard ends whatever the program has started even if this process is killed outright, where the system allows. Kill must follow.
// It is for a program that may be a mere launcher, such as "sh -c" or "go run".
func (p *Process) Guard() { p.dismissGuard = sync.OnceFunc(guardGroup(p.process)) }

// Ended is closed once the program has exited.
func (p *Process) Ended() <-chan struct{} { return p.ended }

// Wait returns why it did.
func (p *Process) Wait() error {
	<-p.ended
	return p.err
}

// Kill ends the program and whatever it has started.
func (p *Process) Kill() {
	killGroup(p.process)
	_ = p.process.Kill()
	p.dismissGuard()
	<-p.ended
}

// Signal stops the program or lets it go on, and is false where the system cannot.
func (p *Process) Signal(stop bool) bool { return signalProcess(p.process, stop) }
