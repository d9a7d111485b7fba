//go:build unix

package process

import (
	"os"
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
