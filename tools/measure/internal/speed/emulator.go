package speed

import (
	"bytes"
	"cmp"
	"debug/elf"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"sort"

	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

//go:embed plugin/blocks.c
var pluginSource []byte

// A processor is one of the boards', as qemu-user has it.
type processor struct {
	name, emulator, cpu string
	goEnvironment       []string
	// debian is the architecture of the Debian packages that run on it, if any do.
	debian string
}

var processors = []processor{
	{"arm64, SDOT", "qemu-aarch64", "cortex-a76", []string{"GOARCH=arm64"}, "arm64"},
	{"arm64", "qemu-aarch64", "cortex-a53", []string{"GOARCH=arm64"}, "arm64"},
	{"ARMv7", "qemu-arm", "cortex-a7", []string{"GOARCH=arm", "GOARM=7"}, "armhf"},
	{"ARMv6", "qemu-arm", "arm1176", []string{"GOARCH=arm", "GOARM=6"}, ""},
}

// An emulator counts the instructions that a program runs.
type emulator struct {
	processor
	plugin, report string
}

func buildPlugin(l *lab.Lab) (path string, _ error) {
	for _, tool := range []string{"cc", "qemu-arm", "qemu-aarch64"} {
		if _, err := exec.LookPath(tool); err != nil {
			return "", lab.Needs("a C compiler and Debian's qemu-user")
		}
	}
	banner, _, err := lab.Execute("qemu-arm", "--version")
	if err != nil {
		return "", err
	}
	// QEMU 9 dropped version 1 of its interface.
	version, major := 1, 0
	if _, err := fmt.Sscanf(string(banner), "qemu-arm version %d.", &major); err != nil || major >= 9 {
		version = 2
	}
	source, err := l.Write("blocks.c", pluginSource)
	if err == nil {
		_, _, err = lab.Execute("cc", "-O2", "-shared", "-fPIC", fmt.Sprint("-DINTERFACE=", version), "-o", l.Scratch("blocks.so"), source)
	}
	return l.Scratch("blocks.so"), err
}

// count returns the instructions of each block of code, by its address. The command may begin with the emulator's flags.
func (e emulator) count(command ...string) (map[uint64]float64, error) {
	if _, _, err := lab.Execute(append([]string{"env", "HARKEN_BLOCKS=" + e.report, e.emulator, "-cpu", e.cpu, "-plugin", e.plugin}, command...)...); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(e.report)
	blocks := map[uint64]float64{}
	for line := range bytes.Lines(text) {
		var address, instructions uint64
		if _, err := fmt.Sscan(string(line), &address, &instructions); err != nil {
			return nil, fmt.Errorf("%s: %w", e.report, err)
		}
		blocks[address] += float64(instructions)
	}
	return blocks, cmp.Or(err, os.Remove(e.report))
}

// countByFunction is for a static program that has its symbols.
func (e emulator) countByFunction(command ...string) (map[string]float64, error) {
	program, err := elf.Open(command[0])
	if err != nil {
		return nil, err
	}
	defer func() { _ = program.Close() }()
	symbols, err := program.Symbols()
	if err != nil {
		return nil, err
	}
	symbols = slices.DeleteFunc(symbols, func(s elf.Symbol) bool { return elf.ST_TYPE(s.Info) != elf.STT_FUNC || s.Size == 0 })
	slices.SortFunc(symbols, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	blocks, err := e.count(command...)
	functions := map[string]float64{}
	for address, instructions := range blocks {
		after := sort.Search(len(symbols), func(i int) bool { return symbols[i].Value > address })
		functions[symbols[max(0, after-1)].Name] += instructions
	}
	return functions, err
}
