//go:build !darwin && !windows

package memory

import "os"

// systemLimits finds none on a system that lacks Linux's /proc.
func systemLimits(heap) []limit { return procfs{os.DirFS("/")}.limits() }
