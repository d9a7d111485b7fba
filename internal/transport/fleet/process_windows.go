package fleet

import (
	"os"
	"syscall"
)

func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// signalProcess has no signal to send, so the child pauses its routers itself.
func signalProcess(*os.Process, bool) bool { return false }
