package memory

import "golang.org/x/sys/unix"

// systemLimits goes by all of the machine's memory, since macOS compresses other programs' pages to make room.
func systemLimits(h heap) []limit {
	installed, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []limit{{left: Bytes(installed) - h.used - h.idle, where: "on this machine"}}
}
