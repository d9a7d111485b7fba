package process

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// signalProcess has no signal to send, so the child pauses its routers itself.
func signalProcess(*os.Process, bool) bool { return false }

// killGroup can only find the children of a leader that is still alive.
func killGroup(leader *os.Process) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader.Pid)).Run()
}

// guardGroup has no group to join.
func guardGroup(*os.Process) (dismiss func()) { return func() {} }
