//go:build !linux

package ballmat

func preferHugePages([]byte) {}
