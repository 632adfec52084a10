package memory

import (
	"os"
	"syscall"
)

// hugePage is the size of a huge page. The Go heap is mapped in multiples of it.
const hugePage = 2 << 20

// hintHugePages asks for huge pages in a range of addresses, and in no page that
// reaches outside it unless the heap has been claimed. The system may ignore the request.
func hintHugePages(address, size uintptr) {
	page := uintptr(os.Getpagesize())
	from := (address + page - 1) &^ (page - 1)
	to := (address + size) &^ (page - 1)
	if claimed.Load() {
		from = address &^ (hugePage - 1)
		to = (address + size + hugePage - 1) &^ (hugePage - 1)
	}
	if from < to {
		syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
	}
}
