package soak

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// memory is what a process has resident. Only its own can leak: its files' pages are the page cache's.
type memory struct{ ownMB, filesMB float64 }

func residentMemory(pid int) (memory, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return memory{}, err
	}
	all, allErr := megabytes(string(status), "VmRSS:")
	files, filesErr := megabytes(string(status), "RssFile:")
	return memory{ownMB: all - files, filesMB: files}, errors.Join(allErr, filesErr)
}

// megabytes are a million bytes each.
func megabytes(status, field string) (float64, error) {
	_, after, _ := strings.Cut(status, field)
	var kibibytes float64
	_, err := fmt.Sscan(after, &kibibytes)
	return kibibytes * 1024 / 1e6, err
}
