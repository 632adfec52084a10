package textfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrIsInput reports an output file that is also an input.
var ErrIsInput = errors.New("the output would overwrite an input file")

// CheckOutput returns an error if [Replace] is bound to fail on path, or one
// that wraps [ErrIsInput] if path is one of the inputs under any name or link.
// Call it before long work.
func CheckOutput(path string, inputs ...string) error {
	_, err := resolve(path, inputs)
	return describe(path, err)
}

// A destination is what the name of an output stands for.
type destination struct {
	path string      // with symbolic links followed, up to an open descriptor
	old  fs.FileInfo // nil if there is no such file yet
}

// resolve returns the destination of path, unless it is an input or not to be written.
func resolve(path string, inputs []string) (destination, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		old = nil
	case err != nil:
		return destination{}, err
	case old.IsDir():
		return destination{}, errors.New("it is a directory")
	case old.Mode().IsRegular() && isAmong(old, inputs):
		return destination{}, ErrIsInput
	}
	target, err := followLinks(path)
	fd, isDescriptor := descriptor(target)
	switch {
	case isDescriptor:
		err = checkDescriptor(fd)
	case old != nil && !old.Mode().IsRegular():
		return destination{path, old}, nil // the names of devices need not be paths
	case old != nil && old.Mode().Perm()&0o222 == 0:
		err = errors.New("it is read-only")
	}
	return destination{target, old}, err
}

func isAmong(file fs.FileInfo, paths []string) bool {
	for _, path := range paths {
		if other, err := os.Stat(path); err == nil && os.SameFile(file, other) {
			return true
		}
	}
	return false
}

// followLinks is [filepath.EvalSymlinks] for a file that need not exist yet.
// It stops at an open descriptor, which Linux shows as a link to its file.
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
		if _, ok := descriptor(path); ok {
			return path, nil
		}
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
