package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// procfs is the root of a Linux system. A file that cannot be read sets no limit.
type procfs struct{ fs.FS }

func (p procfs) lines(file string) []string {
	content, _ := fs.ReadFile(p, strings.TrimPrefix(file, "/"))
	return strings.Split(string(content), "\n")
}

// amount reads the number that follows a label at the start of a line. Words such as "max" are no amount.
func (p procfs) amount(file, label string) (Bytes, bool) {
	for _, line := range p.lines(file) {
		rest, labelled := strings.CutPrefix(line, label)
		if fields := strings.Fields(rest); labelled && len(fields) > 0 {
			number, err := strconv.ParseUint(fields[0], 10, 64)
			if slices.Contains(fields, "kB") {
				number *= 1024
			}
			return Bytes(number), err == nil
		}
	}
	return 0, false
}

func (p procfs) limits() (found []limit) {
	// Swap is left out: the garbage collector would page the whole heap in at every cycle.
	if available, ok := p.amount("/proc/meminfo", "MemAvailable:"); ok {
		found = append(found, limit{left: available, where: "on this machine"})
	}
	for _, r := range []struct{ limit, usage, where string }{
		{"Max address space", "VmSize:", "under ulimit -v"},
		{"Max data size", "VmData:", "under ulimit -d"},
	} {
		if most, ok := p.amount("/proc/self/limits", r.limit); ok {
			used, _ := p.amount("/proc/self/status", r.usage)
			found = append(found, limit{most - used, r.where, true})
		}
	}
	for _, version := range cgroupVersions {
		found = append(found, p.cgroupLimits(version)...)
	}
	return found
}

// cgroupVersion names the files of the memory controller.
type cgroupVersion struct {
	filesystem, controller string
	limit, usage           string
	// statPrefix starts the lines of memory.stat that count the groups below too.
	statPrefix string
}

var cgroupVersions = []cgroupVersion{
	{"cgroup", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"},
	{"cgroup2", "", "memory.max", "memory.current", ""},
}

// cgroupLimits returns those of the process's group and of each group above it.
func (p procfs) cgroupLimits(v cgroupVersion) (found []limit) {
	mount, group, ok := p.findCgroup(v)
	for ; ok; group, ok = path.Dir(group), group != "/" {
		stat := path.Join(mount, group, "memory.stat")
		most, limited := p.amount(path.Join(mount, group, v.limit), "")
		// Version 1 also tells of the groups above the mount, which a container cannot see.
		if above, ok := p.amount(stat, "hierarchical_memory_limit "); ok {
			most = min(most, above)
		}
		if limited {
			used, _ := p.amount(path.Join(mount, group, v.usage), "")
			// The kernel drops cached files before it kills anything.
			active, _ := p.amount(stat, v.statPrefix+"active_file ")
			inactive, _ := p.amount(stat, v.statPrefix+"inactive_file ")
			found = append(found, limit{left: most - used + active + inactive, where: "under the cgroup's memory limit"})
		}
	}
	return found
}

// findCgroup returns where the controller is mounted, and the process's group as a path from there.
func (p procfs) findCgroup(v cgroupVersion) (mount, group string, ok bool) {
	lists := func(controllers string) bool { return slices.Contains(strings.Split(controllers, ","), v.controller) }
	for _, line := range p.lines("/proc/self/cgroup") {
		if fields := strings.SplitN(line, ":", 3); len(fields) == 3 && lists(fields[1]) {
			group = fields[2]
		}
	}
	for _, line := range p.lines("/proc/self/mountinfo") {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != v.filesystem || v.controller != "" && !lists(kind[2]) {
			continue
		}
		// A container may have only its own part of the hierarchy mounted.
		if below, within := strings.CutPrefix(group+"/", strings.TrimSuffix(place[3], "/")+"/"); within && group != "" {
			return place[4], path.Join("/", below), true
		}
	}
	return "", "", false
}
