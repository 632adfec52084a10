package textfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Replace makes what write writes the content of the file at path. The file is
// untouched if write fails. It keeps its permissions and the symbolic links to it,
// and on Unix its owner, its group and its hard links.
//
// As a rule a complete new file is renamed over the old one. On Unix that is
// atomic: readers see the old content or the new. Windows makes no such promise.
// Where a new file cannot stand in for the old one, because that has hard links or
// an owner that this process cannot give, or because its directory is read-only,
// the complete content is copied into the old file instead.
//
// A device or a pipe is simply written to. So is a descriptor that the process has
// open, under a name such as /dev/stdout or /dev/fd/3, from its present position.
//
// Replace refuses, as [CheckOutput] does, to overwrite any of the inputs.
func Replace(path string, write func(io.Writer) error, inputs ...string) error {
	d, err := resolve(path, inputs)
	if err == nil {
		err = d.write(write)
	}
	return describe(path, err)
}

func (d destination) write(write func(io.Writer) error) error {
	var stream *os.File
	var err error
	switch fd, isDescriptor := descriptor(d.path); {
	case isDescriptor:
		stream, err = duplicate(fd, d.path)
	case d.old != nil && !d.old.Mode().IsRegular():
		stream, err = os.OpenFile(d.path, os.O_WRONLY, 0)
	default:
		return d.replace(write)
	}
	if err != nil {
		return err
	}
	err = writeBuffered(stream, write)
	return cmp.Or(err, stream.Close())
}

// replace writes a regular file by way of a temporary one.
func (d destination) replace(write func(io.Writer) error) error {
	f, renamable, err := d.temporary()
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if err := writeBuffered(f, write); err != nil {
		return err
	}
	if !renamable {
		return overwrite(d.path, f)
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(f.Name(), d.path)
}

// temporary creates a file for the new content, and reports whether it can take
// the place of the old file with nothing lost.
func (d destination) temporary() (f *os.File, renamable bool, err error) {
	mode := fs.FileMode(0o666) // less the umask, which os.CreateTemp would not apply
	if d.old != nil {
		mode = 0o600
	}
	name := filepath.Join(filepath.Dir(d.path), fmt.Sprintf(".tmp-%016x", rand.Uint64()))
	f, err = os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	switch {
	case d.old == nil:
		return f, true, err
	case errors.Is(err, fs.ErrPermission):
		f, err = os.CreateTemp("", "polyjump-")
		return f, false, err
	case err != nil:
		return nil, false, err
	case hasHardLinks(d.old) || copyOwner(f, d.old) != nil:
		return f, false, nil
	}
	_ = f.Chmod(d.old.Mode()) // some file systems have no permissions to keep
	return f, true, nil
}

// overwrite copies the whole of from into the existing file at path.
func overwrite(path string, from *os.File) error {
	if _, err := from.Seek(0, io.SeekStart); err != nil {
		return err
	}
	to, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	defer to.Close()
	if _, err := io.Copy(to, from); err != nil {
		return err
	}
	if err := to.Sync(); err != nil {
		return err
	}
	return to.Close()
}

func writeBuffered(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriter(f)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// describe words err in terms of the user's path, not the temporary file's.
func describe(path string, err error) error {
	switch e := err.(type) {
	case nil:
		return nil
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
