//go:build unix

package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// descriptor returns the number of the descriptor of this process that path
// names, if it names one. The directory of path must hold no symbolic links.
func descriptor(path string) (fd int, ok bool) {
	fd, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return 0, false
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return 0, false
	}
	if dir == "/dev/fd" {
		return fd, true
	}
	// On Linux, /dev/fd leads to /proc/self/fd, and each thread has a copy of that.
	self, err := filepath.EvalSymlinks("/proc/self")
	if err != nil {
		return 0, false
	}
	ofThread, _ := filepath.Match(self+"/task/*/fd", dir)
	return fd, dir == self+"/fd" || ofThread
}

// checkDescriptor returns an error unless fd is open for writing.
func checkDescriptor(fd int) error {
	flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	if err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY {
		return errors.New("it is not open for writing")
	}
	return nil
}

// duplicate returns a file that shares its position and its mode with fd. Opening
// the descriptor's name would not do: on Linux that starts again at the beginning.
func duplicate(fd int, name string) (*os.File, error) {
	copied, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), name), nil
}

func hasHardLinks(file fs.FileInfo) bool { return file.Sys().(*syscall.Stat_t).Nlink > 1 }

// copyOwner gives f the owner and the group of another file.
func copyOwner(f *os.File, from fs.FileInfo) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	have, want := info.Sys().(*syscall.Stat_t), from.Sys().(*syscall.Stat_t)
	if have.Uid == want.Uid && have.Gid == want.Gid {
		return nil
	}
	return f.Chown(int(want.Uid), int(want.Gid))
}
