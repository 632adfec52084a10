package textfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// ErrIsInput reports an output file that is also an input.
var ErrIsInput = errors.New("the output would overwrite an input file")

// CheckOutput returns an error if [Replace] is bound to fail on path, or one
// that wraps [ErrIsInput] if path is one of the inputs under any name or link.
// Call it before long work.
func CheckOutput(path string, inputs ...string) error {
	_, _, err := destination(path, inputs)
	return describe(path, err)
}

// Replace makes what write writes the content of the file at path. Readers see
// the old content or the new, never a part, and the file is untouched if write
// fails. An existing file keeps its permissions, and a symbolic link stays a
// link to the replaced file. A device or a pipe is simply written to.
//
// Replace refuses, as [CheckOutput] does, to overwrite any of the inputs.
func Replace(path string, write func(io.Writer) error, inputs ...string) error {
	target, old, err := destination(path, inputs)
	switch {
	case err != nil:
	case old != nil && !old.Mode().IsRegular():
		err = writeStream(path, write)
	default:
		err = writeAndRename(target, old, write)
	}
	return describe(path, err)
}

// destination returns the file that path stands for, and its information if it exists.
func destination(path string, inputs []string) (string, fs.FileInfo, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		old = nil
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a directory")
	case !old.Mode().IsRegular():
		return path, old, nil
	}
	if old != nil {
		for _, input := range inputs {
			if in, err := os.Stat(input); err == nil && os.SameFile(old, in) {
				return "", nil, ErrIsInput
			}
		}
		if old.Mode().Perm()&0o222 == 0 {
			return "", nil, errors.New("it is read-only")
		}
	}
	target, err := followLinks(path)
	return target, old, err
}

// followLinks is [filepath.EvalSymlinks] for a file that need not exist yet.
func followLinks(path string) (string, error) {
	const maxLinks = 255
	for range maxLinks {
		dir, name := filepath.Split(path)
		if name == "" {
			return "", errors.New("it names no file")
		}
		resolved, err := filepath.EvalSymlinks(dir + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("there is no directory %s", filepath.Clean(dir))
		} else if err != nil {
			return "", err
		}
		path = filepath.Join(resolved, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil // not a link
		}
		if !filepath.IsAbs(link) {
			link = resolved + string(filepath.Separator) + link // Join would cancel ".." against a link
		}
		path = link
	}
	return "", errors.New("too many symbolic links")
}

func writeStream(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(writeBuffered(f, write), f.Close())
}

func writeAndRename(target string, old fs.FileInfo, write func(io.Writer) error) error {
	mode := fs.FileMode(0o666) // less the umask, which os.CreateTemp would not apply
	if old != nil {
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".tmp-%016x", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	defer f.Close()
	if old != nil {
		_ = f.Chmod(mode) // some file systems have no permissions to keep
	}
	if err := writeBuffered(f, write); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(temporary, target)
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
