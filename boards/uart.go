package boards

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"github.com/harken-speech/harken/boards/internal/tty"
)

// terminalBytes is the size of the kernel's buffer for a terminal's input.
const terminalBytes = 4096

var errUnplugged = errors.New("the port was unplugged or hung up")

// OpenSerial opens a serial port as raw 8N1. A baud of 0 means 115,200. The file's deadlines work.
func OpenSerial(path string, baud int) (*os.File, error) { return openSerial(path, baud, tty.Shared) }

// ClaimSerial is OpenSerial with the lock that a Source takes. It fails if another has that.
func ClaimSerial(path string, baud int) (*os.File, error) { return openSerial(path, baud, tty.Locked) }

func openSerial(path string, baud int, access tty.Access) (*os.File, error) {
	fd, err := tty.Open(path, cmp.Or(baud, tty.DefaultBaud), access)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return os.NewFile(uintptr(fd), path), nil
}

type uart struct{ descriptor }

func openUART(path string, config Config) (transport, error) {
	fd, err := tty.Open(path, config.Baud, tty.Access(!config.SharedPort))
	if err != nil {
		return nil, err
	}
	return &uart{newDescriptor(fd)}, nil
}

func (u *uart) read(p []byte, wait time.Duration) (int, error) {
	n, err := u.descriptor.read(p, wait)
	if errors.Is(err, io.EOF) || errors.Is(err, unix.EIO) {
		err = errUnplugged
	}
	return n, err
}
