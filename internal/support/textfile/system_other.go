//go:build !unix

package textfile

import (
	"errors"
	"io/fs"
	"os"
)

// Here descriptors have no names, and package os tells of no owners or hard links.

func descriptor(string) (fd int, ok bool)     { return 0, false }
func checkDescriptor(int) error               { return errors.ErrUnsupported }
func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }
func hasHardLinks(fs.FileInfo) bool           { return false }
func copyOwner(*os.File, fs.FileInfo) error   { return nil }
