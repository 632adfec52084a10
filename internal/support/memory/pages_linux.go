package memory

import (
	"os"
	"syscall"
)

// hintHugePages asks for huge pages in a range of addresses, and in no page that
// reaches outside it. The system may ignore the request.
func hintHugePages(address, size uintptr) {
	page := uintptr(os.Getpagesize())
	from := (address + page - 1) &^ (page - 1)
	to := (address + size) &^ (page - 1)
	if from < to {
		syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
	}
}
