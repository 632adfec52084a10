package memory

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func preferHugePages(memory []byte) {
	skip := -int(uintptr(unsafe.Pointer(&memory[0]))) & (os.Getpagesize() - 1)
	_ = unix.Madvise(memory[skip:], unix.MADV_HUGEPAGE) // only a hint
}
