package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _      uint32
	installed, _   uint64
	_, committable uint64
	_, _, _        uint64
}

// systemLimits goes by all of the machine's memory, since Windows pages other programs out to make
// room, and by what it will still commit, beyond which an allocation fails.
func systemLimits(h heap) []limit {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if ok, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []limit{{left: min(Bytes(status.installed)-h.used-h.idle, Bytes(status.committable)), where: "on this machine"}}
}
