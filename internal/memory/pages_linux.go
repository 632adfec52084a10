package memory

import (
	"os"
	"syscall"
)

// hintHugePages asks for huge pages in a range of addresses. The system may ignore it.
func hintHugePages(address, size uintptr) {
	skip := -address & uintptr(os.Getpagesize()-1)
	syscall.Syscall(syscall.SYS_MADVISE, address+skip, size-skip, syscall.MADV_HUGEPAGE)
}
