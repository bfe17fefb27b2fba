package lab

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/audio"
)

// Execute returns a process's standard output, and its user and system time on all its threads.
func Execute(command ...string) (output []byte, cpu time.Duration, err error) {
	var complaints bytes.Buffer
	process := exec.Command(command[0], command[1:]...)
	process.Stderr = &complaints
	if output, err = process.Output(); err != nil {
		said := append(output, complaints.Bytes()...)
		return nil, 0, fmt.Errorf("%s: %w\n%s", command[0], err, said[max(0, len(said)-1000):])
	}
	return output, process.ProcessState.UserTime() + process.ProcessState.SystemTime(), nil
}

// Build compiles one of the checkout's programs, and returns its path.
func (l *Lab) Build(folder string) (string, error) {
	return Once(&l.programs, folder, func() (string, error) {
		path := l.Scratch(filepath.Base(folder))
		_, _, err := Execute("go", "build", "-C", l.Root, "-o", path, "./"+folder)
		return path, err
	})
}

// WriteWAV makes a scratch file NAME.wav for another program, and returns its path.
func (l *Lab) WriteWAV(name string, samples []int16) (string, error) {
	return l.Write(name+".wav", audio.WAV(samples))
}

// WriteBundle makes a scratch file that lasts until the next, and returns its path.
func (l *Lab) WriteBundle(g Grammar) (string, error) {
	setup, err := l.Setup(g)
	if err != nil {
		return "", err
	}
	return l.writeBundle(setup.Bundle)
}

func (l *Lab) writeBundle(b *bundle.Bundle) (string, error) {
	packed, err := b.Marshal()
	if err != nil {
		return "", err
	}
	return l.Write("bundle.hkb", packed)
}

// A Run is one line of a Go benchmark: the name of its case, and its values by their units.
type Run struct {
	Case   string
	Values map[string]float64
}

var runLine = regexp.MustCompile(`(?m)^Benchmark\w+/(\S+?)(?:-\d+)?\s+\d+\s+(.*)$`)

// Benchmark runs one of the decoder's own, which can time what its API does not show. The args go to go test.
func (l *Lab) Benchmark(name string, args ...string) (runs []Run, _ error) {
	folder, err := l.findBenchmark(name)
	if err != nil {
		return nil, err
	}
	output, _, err := Execute(append([]string{"go", "test", "-C", folder, "-vet=off", "-run=^$", "-bench=^" + name + "$"}, args...)...)
	if err != nil {
		return nil, err
	}
	for _, line := range runLine.FindAllStringSubmatch(string(output), -1) {
		run := Run{line[1], map[string]float64{}}
		for fields := strings.Fields(line[2]); len(fields) >= 2; fields = fields[2:] {
			if run.Values[fields[1]], err = strconv.ParseFloat(fields[0], 64); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		runs = append(runs, run)
	}
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s gave no times:\n%s", name, output)
	}
	return runs, nil
}

func (l *Lab) findBenchmark(name string) (folder string, _ error) {
	err := filepath.WalkDir(filepath.Join(l.Root, "decoder"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		if bytes.Contains(source, []byte("\nfunc "+name+"(")) {
			folder = filepath.Dir(path)
		}
		return err
	})
	if err == nil && folder == "" {
		err = fmt.Errorf("the decoder has no %s", name)
	}
	return folder, err
}
