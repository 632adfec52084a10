package ballmat

import "golang.org/x/sys/unix"

// preferHugePages spares most page faults in new memory, which for a large
// matrix can take as long as its whole Taylor series.
func preferHugePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only a hint
}
