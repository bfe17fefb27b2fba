// Package language holds all that the compiler knows of a human language, as a pack of files:
//
//	pack.toml     phones, fillers, readings and headings; english/data/pack.toml is an example
//	lexicon.dict  pronunciations, as for --dict
//	g2p.hkg       a letter-to-sound model, if unknown words are to be guessed
//	rules.gram    the built-in rules, if any
//	model.hkm     the acoustic model, which goes in each bundle
//
// A pack for --loose has loose.gram, the talk to pass over.
// A pack that can compile menus also has these, which are read only for one:
//
//	ordering.gram   the words by which an order is read
//	orders.arpa.gz  a language model of orders, with classes that the menu fills
//	foods.txt       foods that a menu may lack, if the model has the class <food>
package language

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/harken-speech/harken/tools/internal/g2p"
	"github.com/harken-speech/harken/tools/internal/lexicon"
	"github.com/harken-speech/harken/tools/internal/spoken"
	"github.com/harken-speech/harken/tools/internal/textfile"
)

const version = 1

// A Pack is immutable, so goroutines may share it.
type Pack struct {
	Settings
	Lexicon  *lexicon.Lexicon
	Phrasing spoken.Phrasing
	// StressPatterns are those of the words that stress tells apart.
	StressPatterns []StressPattern
	// Rules is the JSGF of the built-in rules, and RulesPath names it in errors.
	Rules, RulesPath string
	// Model is nil if the pack has none, and ModelPath names it in errors.
	Model     []byte
	ModelPath string

	files packFiles
}

// Path names one of the pack's files in errors.
func (p *Pack) Path(name string) string { return p.files.path(name) }

// ReadFile returns one of the pack's files.
func (p *Pack) ReadFile(name string) ([]byte, error) { return p.files.read(name) }

// ReadText is ReadFile for a file of text.
func (p *Pack) ReadText(name string) (string, error) { return p.files.text(name) }

// Rules are the part of a pack that is code.
type Rules interface {
	lexicon.Rules
	spoken.Phrasing
}

// Settings are those of pack.toml that the compiler reads.
type Settings struct {
	Name string
	// Confusable has groups of phones that are easily heard as each other.
	Confusable []string
	Fillers    []string
	// A pause after one of HoldingWords is a hesitation, and one after ClosingWords the end of a turn. Both are in lower case.
	HoldingWords []string `toml:"holding_words"`
	ClosingWords []string `toml:"closing_words"`
	// Headings gives the words that may head each kind of column.
	Headings map[string]string
}

type manifest struct {
	Settings
	Version      int
	Phones       string
	PhoneAliases map[string]string `toml:"phone_aliases"`
	Readings     map[string][]string
	Stress       []string
}

// Load reads the pack in a folder, whose name is for errors. With nil rules, text is read by the pack's table of readings.
func Load(folder string, files fs.FS, rules Rules) (*Pack, error) {
	f := packFiles{folder, files}
	m, err := f.manifest()
	if err != nil {
		return nil, err
	}
	phones, err := m.phoneSet()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.path("pack.toml"), err)
	}
	if rules == nil {
		rules = newTableRules(m.Readings)
	}
	p := &Pack{Settings: m.Settings, Phrasing: rules, RulesPath: f.path("rules.gram"), ModelPath: f.path("model.hkm"), files: f}
	for _, text := range m.Stress {
		pattern, err := parseStress(phones, text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path("pack.toml"), err)
		}
		p.StressPatterns = append(p.StressPatterns, pattern)
	}
	p.Lexicon, err = f.lexicon(phones, rules)
	if err != nil {
		return nil, err
	}
	p.Rules, err = f.text("rules.gram")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	p.Model, err = f.read("model.hkm")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return p, nil
}

func (m *manifest) phoneSet() (*lexicon.PhoneSet, error) {
	phones, err := lexicon.NewPhoneSet(strings.Fields(m.Phones), m.PhoneAliases)
	if err != nil {
		return nil, err
	}
	for _, group := range m.Confusable {
		if !phones.Has(group) {
			return nil, fmt.Errorf("the confusable group %q has a name that is not a phone", group)
		}
	}
	return phones, nil
}

type packFiles struct {
	folder string
	fs.FS
}

func (f packFiles) path(name string) string { return filepath.Join(f.folder, name) }

func (f packFiles) has(name string) bool {
	_, err := fs.Stat(f, name)
	return err == nil
}

func (f packFiles) read(name string) ([]byte, error) {
	data, err := fs.ReadFile(f.FS, name)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		failed.Path = f.path(name)
	}
	return data, err
}

func (f packFiles) text(name string) (string, error) {
	data, err := f.read(name)
	if err != nil {
		return "", err
	}
	return textfile.Decode(f.path(name), data)
}

func (f packFiles) manifest() (m manifest, err error) {
	text, err := f.text("pack.toml")
	if err != nil {
		return m, err
	}
	err = toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&m)
	if placed, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := placed.Position()
		return m, fmt.Errorf("%s:%d: %w", f.path("pack.toml"), line, placed)
	} else if err != nil {
		return m, fmt.Errorf("%s: %w", f.path("pack.toml"), err)
	} else if m.Version != version {
		return m, fmt.Errorf("%s: the version is %d; this program reads version %d", f.path("pack.toml"), m.Version, version)
	}
	return m, nil
}

func (f packFiles) lexicon(phones *lexicon.PhoneSet, rules lexicon.Rules) (*lexicon.Lexicon, error) {
	var model func() (*g2p.Model, error)
	if f.has("g2p.hkg") {
		model = sync.OnceValues(func() (*g2p.Model, error) { return f.g2p(phones) })
	}
	dictionary, err := f.dictionary(phones, rules)
	if err != nil {
		return nil, err
	}
	return lexicon.Open(phones, dictionary, model, rules)
}

// dictionary trusts a packed lexicon only in a pack that comes with code, and so is part of the program.
func (f packFiles) dictionary(phones *lexicon.PhoneSet, rules lexicon.Rules) ([]byte, error) {
	if _, onlyData := rules.(tableRules); !onlyData {
		return f.read("lexicon.hkl")
	}
	text, err := f.text("lexicon.dict")
	if err != nil {
		return nil, err
	}
	return lexicon.Pack(phones, f.path("lexicon.dict"), text)
}

func (f packFiles) g2p(phones *lexicon.PhoneSet) (*g2p.Model, error) {
	data, err := f.read("g2p.hkg")
	if err != nil {
		return nil, err
	}
	model, err := g2p.Parse(data)
	if err == nil && model.HighestPhone() >= len(phones.Names) {
		err = errors.New("it was trained for other phones")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.path("g2p.hkg"), err)
	}
	return model, nil
}
