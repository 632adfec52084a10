package memory

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"
)

// advised returns the ranges of addresses that are marked for huge pages.
func advised(t *testing.T) map[[2]uintptr]bool {
	t.Helper()
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	ranges := map[[2]uintptr]bool{}
	var current [2]uintptr
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			current = [2]uintptr{from, to}
		} else if strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			ranges[current] = true
		}
	}
	return ranges
}

func TestAdviceStaysInsideTheSlice(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has no transparent huge pages")
	}
	before := advised(t)
	s := Make[byte](5<<20 + 100)
	start := uintptr(unsafe.Pointer(&s[0]))
	end := start + uintptr(len(s))
	covered := false
	for r := range advised(t) {
		covered = covered || r[0] <= start+1<<20 && end-1<<20 <= r[1]
		if len(before) == 0 && (r[0] < start || r[1] > end) {
			t.Errorf("%#x is advised, for a slice from %#x to %#x", r, start, end)
		}
	}
	if !covered {
		t.Error("the slice is not advised")
	}
}
