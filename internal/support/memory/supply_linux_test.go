package memory

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/polyjump/polyjump/internal/support/limit"
)

func TestSupplyIsTheLeastThatIsLeft(t *testing.T) {
	const k = 1024
	common := map[string]string{
		"proc/self/status": "Name:\tpolyjump\nVmSize:\t 300 kB\nVmData:\t 50 kB\nRssAnon:\t 20 kB\n",
		"proc/meminfo":     "MemTotal: 9000 kB\nMemAvailable: 800 kB\nSwapFree: 0 kB\n",
	}
	for name, c := range map[string]struct {
		files           map[string]string
		addresses, data float64
		want            supply
	}{
		"addresses": {nil, 1000 * k, 2000 * k, supply{700 * k, 800 * k}},
		"data":      {nil, 1000 * k, 100 * k, supply{50 * k, 800 * k}},
		"swap":      {map[string]string{"proc/meminfo": "MemAvailable: 1 kB\nSwapFree: 2 kB\n"}, 300 * k, unlimited, supply{0, 3 * k}},
		"a group above": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "102400\n",
		}, 300 * k, unlimited, supply{0, 80 * k}},
		"a container of the first version": {map[string]string{
			"proc/self/cgroup": "5:cpu:/\n4:memory:/hidden\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "204800\n",
		}, 300 * k, unlimited, supply{0, 180 * k}},
	} {
		root := fstest.MapFS{}
		for _, files := range []map[string]string{common, c.files} {
			for file, text := range files {
				root[file] = &fstest.MapFile{Data: []byte(text)}
			}
		}
		if got := supplyOf(root, c.addresses, c.data); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
	if got := supplyOf(fstest.MapFS{}, unlimited, unlimited); got != (supply{unlimited, unlimited}) {
		t.Errorf("without files: %v", got)
	}
}

func TestCheck(t *testing.T) {
	if err := Check(2 * slight); err != nil {
		t.Error(err)
	}
	err := Check(1e16)
	if _, ok := errors.AsType[*limit.MemoryError](err); !ok || !strings.Contains(err.Error(), "limit") {
		t.Errorf("ten petabytes give %v", err)
	}
}
