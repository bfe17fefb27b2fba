package resident

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/harken-speech/harken/decoder/bundle"
)

// largeBundle is in a folder on a disk.
func largeBundle(t *testing.T) (path string, want *bundle.Bundle) {
	t.Helper()
	folder, err := os.MkdirTemp("/var/tmp", "harken")
	if err != nil {
		t.Skip("needs a /var/tmp to write in")
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	if want, err = bundle.Load("../../../decoder/testdata/kiosk.hkb"); err != nil {
		t.Fatal(err)
	}
	want.Model = bytes.Repeat([]byte("weights."), 1<<17)
	data, err := want.Marshal()
	if path = filepath.Join(folder, "large.hkb"); err != nil || os.WriteFile(path, data, 0o600) != nil {
		t.Fatal("cannot write the bundle", err)
	}
	if data, err := mapCopy(path, folder); data == nil {
		t.Skip("needs a /var/tmp on a disk:", err)
	} else {
		unmap(data)
	}
	return path, want
}

// residentKB is of the mappings of files in a folder; found counts them.
func residentKB(t *testing.T, folder string) (total, found int) {
	text, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Fatal(err)
	}
	for _, after := range strings.Split(string(text), folder+"/")[1:] {
		_, after, _ = strings.Cut(after, "Rss:")
		kB, _ := strconv.Atoi(strings.Fields(after)[0])
		total, found = total+kB, found+1
	}
	return total, found
}

func TestAMappedBundleOutlastsWhateverIsDoneToItsFile(t *testing.T) {
	path, want := largeBundle(t)
	folder := filepath.Join(filepath.Dir(path), "copies")
	if os.Mkdir(folder, 0o700) != nil {
		t.Fatal("cannot make", folder)
	}
	b, err := Load(path, folder)
	if err != nil {
		t.Fatal(err)
	}
	Shed()
	if kB, found := residentKB(t, folder); found == 0 || kB > 0 {
		t.Errorf("%d mappings, with %d KB resident", found, kB)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("the copy has a name: %v", left)
	}
	for _, replacement := range [][]byte{make([]byte, 2<<20), nil} {
		if err := os.WriteFile(path, replacement, 0o600); err != nil {
			t.Fatal(err)
		}
		if Shed(); !reflect.DeepEqual(b, want) {
			t.Fatalf("writing %d bytes over its file changed the bundle", len(replacement))
		}
	}

	words, name := b.Grammars[0].Words, b.Grammars[0].Name
	for began := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		runtime.GC()
		if _, found := residentKB(t, folder); found == 0 {
			break
		} else if time.Since(began) > 20*time.Second {
			t.Fatal("the mapping outlives its bundle")
		}
	}
	if !reflect.DeepEqual(words, want.Grammars[0].Words) || name != want.Grammars[0].Name {
		t.Error("its strings went with it")
	}
}

func TestWithNoDiskTheBundleStaysInMemory(t *testing.T) {
	path, want := largeBundle(t)
	for _, folder := range []string{filepath.Join(path, "absent"), "/dev/shm"} {
		if b, err := Load(path, folder); err != nil || !reflect.DeepEqual(b, want) {
			t.Errorf("%s: %v", folder, err)
		} else if _, found := residentKB(t, folder); found > 0 {
			t.Errorf("it was mapped from %s", folder)
		}
	}
}

func TestADamagedBundleIsRefusedByName(t *testing.T) {
	path, _ := largeBundle(t)
	if err := os.Truncate(path, 1<<19); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(path, filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), path+": the bundle is truncated") {
		t.Error(err)
	}
}

func TestSheddingAgainAndAgainMakesNoMoreMappings(t *testing.T) {
	path, _ := largeBundle(t)
	if err := os.Truncate(path, 64<<20); err != nil {
		t.Fatal(err)
	}
	data, err := mapCopy(path, filepath.Dir(path))
	if err != nil {
		t.Fatal(err)
	}
	defer unmap(data)
	for range 3 {
		Shed()
		if _, found := residentKB(t, filepath.Dir(path)); found < 2 || found > 2*mostPieces {
			t.Fatalf("there are %d mappings", found)
		}
	}
}

func TestNothingIsShedByAnEmulatorsAddresses(t *testing.T) {
	const program = "00011000-00021000 r--p 00000000 fe:00 7 /usr/bin/harkend\n"
	for maps, want := range map[string][]mapping{program: {{0x11000, 0x21000}}, "00010000-00020000 r-xp 00000000 fe:00 7 /usr/bin/harkend\n": nil} {
		process := t.TempDir()
		for name, text := range map[string]string{"maps": maps, "smaps": program + "Anonymous:     0 kB\n"} {
			if err := os.WriteFile(filepath.Join(process, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if got := cleanMappings(process); !reflect.DeepEqual(got, want) {
			t.Errorf("%x, where maps has %q", got, maps)
		}
	}
}
