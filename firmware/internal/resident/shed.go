package resident

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Shed gives up the process's hold on the pages of its read-only files: the program, the weights and a mapped bundle.
// Checksums and start-up have touched them all. They stay in the page cache, and those in use come straight back.
// Locked pages stay as they are, and so does everything where /proc is absent.
func Shed() {
	unmapping.Lock()
	defer unmapping.Unlock()
	clean := cleanMappings("/proc/self")
	for _, m := range clean {
		m.divide()
	}
	for _, m := range clean {
		m.advise(unix.MADV_DONTNEED)
	}
}

// unmapping is held while Shed works: if a bundle went meanwhile, live memory might take its addresses and be wiped.
var unmapping sync.Mutex

func unmap(data []byte) {
	unmapping.Lock()
	defer unmapping.Unlock()
	_ = unix.Munmap(data) // It fails only for what was never mapped.
}

// A mapping is divided into at most mostPieces, of at least leastPieceBytes.
const leastPieceBytes, mostPieces = 16 << 10, 512

type mapping struct{ start, end uintptr }

// A refusal only leaves more resident.
func (m mapping) advise(advice uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, m.start, m.end-m.start, advice)
}

// divide keeps a fault from bringing back 64 KB or more of its neighbours: Linux stops that at the end of a mapping.
// Every other piece is marked as not for core dumps, which leave out such pages anyway.
func (m mapping) divide() {
	piece := uintptr(max(leastPieceBytes, os.Getpagesize()))
	for (m.end-m.start)/piece > mostPieces {
		piece *= 2
	}
	for at := m.start + -m.start%(2*piece); at < m.end; at += 2 * piece {
		mapping{at, min(at+piece, m.end)}.advise(unix.MADV_DONTDUMP)
	}
}

// cleanMappings leaves out any with pages of its own: it has been relocated or patched, and dropping those would undo that.
func cleanMappings(process string) (clean []mapping) {
	// An emulator translates maps alone. The addresses in smaps are then its own, and here may be those of live data.
	if firstLine(process+"/maps") != firstLine(process+"/smaps") {
		return nil
	}
	maps, err := os.Open(process + "/smaps")
	if err != nil {
		return nil
	}
	defer func() { _ = maps.Close() }()
	var m mapping
	readOnlyFile := false
	for lines := bufio.NewScanner(maps); lines.Scan(); {
		switch line := lines.Bytes(); {
		case readOnlyFile && bytes.HasPrefix(line, []byte("Anonymous:")) && bytes.HasSuffix(line, []byte(" 0 kB")):
			// An earlier Shed's pieces are joined, or they would be divided again.
			if last := len(clean) - 1; last >= 0 && clean[last].end == m.start {
				clean[last].end = m.end
			} else {
				clean = append(clean, m)
			}
		case bytes.IndexByte(line, ' ') < bytes.IndexByte(line, ':'): // A mapping's first line, where the device has the colon.
			var access string
			_, err := fmt.Sscanf(string(line), "%x-%x %s", &m.start, &m.end, &access)
			readOnlyFile = err == nil && !strings.Contains(access, "w") && bytes.Contains(line, []byte(" /"))
		}
	}
	return clean
}

// firstLine is empty if the file cannot be read.
func firstLine(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	line, _ := bufio.NewReaderSize(file, 256).ReadString('\n')
	return line
}
