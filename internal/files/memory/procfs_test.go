package memory

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheTightestLimitIsFound(t *testing.T) {
	const (
		version2 = "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
		cpu      = "32 31 0:29 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n"
	)
	for _, c := range []struct {
		name  string
		files map[string]string
		left  Bytes
		where string
	}{
		{"nothing to read", nil, Bytes(math.Inf(1)), ""},
		{"the machine, less what others use", map[string]string{
			"proc/meminfo": "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:   2000 kB\nSwapFree: 7000 kB\n",
		}, 2000 * 1024, "on this machine"},
		{"addresses, less those mapped", map[string]string{
			"proc/meminfo":     "MemAvailable: 2000 kB\n",
			"proc/self/limits": "Max data size   unlimited   unlimited   bytes\nMax address space   500000   unlimited   bytes\n",
			"proc/self/status": "VmPeak:\t300 kB\nVmSize:\t100 kB\nVmData:\t50 kB\n",
		}, 500000 - 100*1024, "ulimit -v"},
		{"data, less that mapped", map[string]string{
			"proc/self/limits": "Max data size   300000   400000   bytes\nMax address space   500000   unlimited   bytes\n",
			"proc/self/status": "VmSize:\t100 kB\nVmData:\t50 kB\n",
		}, 300000 - 50*1024, "ulimit -d"},
		{"version 2, where an ancestor has the least left and its cached files are free", map[string]string{
			"proc/self/cgroup": "0::/user/shell/job\n", "proc/self/mountinfo": version2,
			"sys/fs/cgroup/user/shell/job/memory.max": "5000\n", "sys/fs/cgroup/user/shell/job/memory.current": "100\n",
			"sys/fs/cgroup/user/shell/memory.max": "max\n",
			"sys/fs/cgroup/user/memory.max":       "9000\n", "sys/fs/cgroup/user/memory.current": "8000\n",
			"sys/fs/cgroup/user/memory.stat": "anon 7000\nfile 1000\ninactive_file 600\nactive_file 300\n",
		}, 1900, "cgroup"},
		{"version 2 in a container", map[string]string{
			"proc/self/cgroup": "0::/\n", "proc/self/mountinfo": version2,
			"sys/fs/cgroup/memory.max": "5000\n", "sys/fs/cgroup/memory.current": "100\n",
		}, 4900, "cgroup"},
		{"version 1 in a container, under a limit that it cannot see", map[string]string{
			"proc/self/cgroup":                           "5:cpu:/other\n4:blkio,memory:/docker/a\n0::/\n",
			"proc/self/mountinfo":                        cpu + "35 31 0:32 /docker/a /sys/fs/cgroup/memory rw - cgroup cgroup rw,blkio,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n", "sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/memory.stat": "inactive_file 1\nhierarchical_memory_limit 4000\ntotal_inactive_file 200\n",
		}, 3200, "cgroup"},
		{"another group's mount", map[string]string{
			"proc/self/cgroup": "0::/ab\n", "proc/self/mountinfo": "30 20 0:26 /a /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n",
			"sys/fs/cgroup/memory.max": "5000\n",
		}, Bytes(math.Inf(1)), ""},
	} {
		root := fstest.MapFS{}
		for name, content := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(content)}
		}
		found := procfs{root}.limits()
		if left := room(found); left != c.left {
			t.Errorf("%s: %.0f bytes are left, want %.0f", c.name, left, c.left)
		}
		err := Need{Bytes: gigabyte}.against(found)
		if (err == nil) != (c.where == "") || err != nil && !strings.Contains(err.Error(), c.where) {
			t.Errorf("%s: got %v, want a limit of %q", c.name, err, c.where)
		}
	}
}
