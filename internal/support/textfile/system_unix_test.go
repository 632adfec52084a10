//go:build unix

package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"syscall"
	"testing"
)

func TestReplaceWritesThroughDescriptors(t *testing.T) {
	t.Chdir(t.TempDir())
	directories := []string{"/dev/fd"}
	if runtime.GOOS == "linux" {
		directories = append(directories, "/proc/self/fd", "/proc/thread-self/fd")
	}
	for _, dir := range directories {
		for _, mode := range []int{os.O_APPEND, 0} { // the shell's >> and >
			log, err := os.OpenFile("log", os.O_WRONLY|os.O_CREATE|os.O_TRUNC|mode, 0o666)
			must(t, err)
			name := fmt.Sprint(dir, "/", log.Fd())
			must(t, os.Symlink(name, "stdout"))
			must(t, writing("before ")(log))
			must(t, Replace(name, writing("direct ")))
			must(t, Replace("stdout", writing("linked ")))
			must(t, writing("after")(log))
			expectContent(t, "log", "before direct linked after")
			if err := CheckOutput(name, "log"); !errors.Is(err, ErrIsInput) {
				t.Errorf("%s on an input gives %v", name, err)
			}
			must(t, log.Close())
			must(t, os.Remove("stdout"))
		}
	}
}

func TestReplaceRefusesADescriptorForReading(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Replace("7", writing("old"))) // a number is an ordinary name elsewhere
	f, err := os.Open("7")
	must(t, err)
	defer f.Close()
	if err := Replace(fmt.Sprint("/dev/fd/", f.Fd()), writing("new")); err == nil {
		t.Error("there is no error")
	}
	expectContent(t, "7", "old")
}

func TestReplaceWritesThroughAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o666))
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, Replace("pipe", writing("text")))
	if got, err := io.ReadAll(reader); string(got) != "text" {
		t.Errorf("the pipe gives %q, %v", got, err)
	}
}

func TestReplaceKeepsHardLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Replace("out", writing("old and long")))
	must(t, os.Link("out", "link"))
	if err := Replace("out", func(io.Writer) error { return io.ErrShortWrite }); err == nil {
		t.Error("the writer's error is lost")
	}
	expectContent(t, "link", "old and long")
	must(t, Replace("out", writing("new")))
	expectContent(t, "link", "new")
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("files are left behind: %v", entries)
	}
}

func TestReplaceKeepsTheOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Replace("out", writing("old")))
	if err := os.Chown("out", 1234, 5678); err != nil {
		t.Skip("this user cannot give files away")
	}
	must(t, Replace("out", writing("new")))
	info, err := os.Stat("out")
	must(t, err)
	if stat := info.Sys().(*syscall.Stat_t); stat.Uid != 1234 || stat.Gid != 5678 {
		t.Errorf("the owner is %d:%d", stat.Uid, stat.Gid)
	}
}

func TestReplaceInAReadOnlyDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Replace("out", writing("old")))
	must(t, os.Chmod(".", 0o555))
	defer os.Chmod(".", 0o755)
	must(t, Replace("out", writing("new")))
	expectContent(t, "out", "new")
}
