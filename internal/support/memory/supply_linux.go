package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// unusableAddresses is what the runtime cannot use of the limit: it reserves the heap in
// arenas of 64 MiB, and asks for twice that to align one.
const unusableAddresses = 128 << 20

func readSupply() supply {
	return supplyOf(os.DirFS("/"), resourceLimit(syscall.RLIMIT_AS)-unusableAddresses, resourceLimit(syscall.RLIMIT_DATA))
}

func resourceLimit(resource int) float64 {
	var r syscall.Rlimit
	if err := syscall.Getrlimit(resource, &r); err != nil {
		return unlimited
	}
	return float64(r.Cur)
}

// supplyOf returns what is left under the limits on addresses and on data, under those of
// the process's control groups, and in the machine. A file that is missing sets no limit.
func supplyOf(root fs.FS, addresses, data float64) supply {
	status, machine := readSizes(root, "proc/self/status"), readSizes(root, "proc/meminfo")
	s := supply{
		addresses: max(min(addresses-status["VmSize"], data-status["VmData"]), 0),
		pages:     groupLimit(root) - status["RssAnon"],
	}
	if available, ok := machine["MemAvailable"]; ok {
		s.pages = min(s.pages, available)
	}
	s.pages += machine["SwapFree"]
	return s
}

// readSizes returns in bytes the lines of a file that read like "VmSize: 1024 kB".
func readSizes(root fs.FS, name string) map[string]float64 {
	text, _ := fs.ReadFile(root, name)
	sizes := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		if f := strings.Fields(line); len(f) == 3 && f[2] == "kB" {
			if size, err := strconv.ParseFloat(f[1], 64); err == nil {
				sizes[strings.TrimSuffix(f[0], ":")] = 1024 * size
			}
		}
	}
	return sizes
}

// groupLimit returns the least limit on the memory of the process's control group and of
// those above it, in either version of the interface.
func groupLimit(root fs.FS) float64 {
	least := float64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		f := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		var mount, file string
		switch {
		case len(f) < 3:
			continue
		case f[1] == "":
			mount, file = "sys/fs/cgroup", "memory.max"
		case slices.Contains(strings.Split(f[1], ","), "memory"):
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		default:
			continue
		}
		for dir := path.Join(mount, f[2]); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			text, _ := fs.ReadFile(root, path.Join(dir, file))
			if size, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				least = min(least, size)
			}
		}
	}
	return least
}
