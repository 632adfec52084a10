package memory

import "syscall"

// hintHugePages asks for huge pages in the chunks of the heap that a range of
// addresses touches. The system may ignore it.
func hintHugePages(address, size uintptr) {
	from, to := address&^(heapChunk-1), (address+size+heapChunk-1)&^(heapChunk-1)
	syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
}
