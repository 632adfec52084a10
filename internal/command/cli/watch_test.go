package cli

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWatchFollowsSaves(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.pj")
	save := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	save("show a = 6*7")
	ctx, interrupt := context.WithCancel(t.Context())
	r, w := io.Pipe()
	go func() {
		Main(ctx, []string{"run", path, "--watch"}, nil, w, w)
		w.Close()
	}()
	lines := bufio.NewScanner(r)
	expect := func(want string) {
		t.Helper()
		var said string
		for lines.Scan() && !strings.Contains(lines.Text(), "watching") {
			said += lines.Text()
		}
		if !strings.Contains(said, want) {
			t.Errorf("got %q, want %q", said, want)
		}
	}
	expect("42")
	save("show a = b")
	expect("b is not declared")
	save("show a = 7*8")
	expect("56")
	interrupt()
	for lines.Scan() {
	}
}
