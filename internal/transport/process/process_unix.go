//go:build unix

package process

import (
	"os"
	"os/exec"
	"syscall"
)

// childAttributes give a child a process group of its own. Ctrl-C then reaches only
// the parent, and a stopped child is sent SIGHUP if its parent dies.
func childAttributes() *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(attributes)
	return attributes
}

func signalProcess(process *os.Process, stop bool) bool {
	if stop {
		return process.Signal(syscall.SIGSTOP) == nil
	}
	return process.Signal(syscall.SIGCONT) == nil
}

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }

// guardGroup puts a shell in the leader's group, which kills the group once this process's end of a pipe has closed.
// The signal at a parent's death reaches the leader alone. On a system with no shell, that has to do.
func guardGroup(leader *os.Process) (dismiss func()) {
	guard := exec.Command("/bin/sh", "-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0")
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: leader.Pid}
	pipe, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return func() {}
	}
	return func() { _, _ = pipe.Close(), guard.Wait() }
}
