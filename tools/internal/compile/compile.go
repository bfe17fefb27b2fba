// Package compile turns grammars into a bundle.
//
// A JSGF file is loaded with its imports (load.go, imports.go), lowered to expressions (lower.go), and expanded
// to an automaton with empty moves (nfa.go). That is determinised on words (determinise.go) and
// minimised, and each of its states becomes a prefix tree of pronunciations (phones.go).
package compile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/jsgf"
	"github.com/harken-speech/harken/tools/internal/language"
	"github.com/harken-speech/harken/tools/internal/language/english"
	"github.com/harken-speech/harken/tools/internal/lexicon"
	"github.com/harken-speech/harken/tools/internal/list"
	"github.com/harken-speech/harken/tools/internal/menu"
	"github.com/harken-speech/harken/tools/internal/ngram"
	"github.com/harken-speech/harken/tools/internal/textfile"
)

// Options may be left zero.
type Options struct {
	// Language is the language pack. Nil means the built-in one.
	Language *language.Pack
	// Dicts are dictionary files that override the language's; a later one wins.
	Dicts []string
	// ModelPath is a model file to put in the bundle, in place of the one that the programs embed.
	ModelPath string
	// Lists maps a rule name to the text or CSV file that defines it.
	Lists map[string]string
	// Columns say what the columns of tables are for, where their headings are not to decide.
	Columns []list.Choice
	// WholeNames keeps part of a name from finding an entry of a list.
	WholeNames bool
	// ImportDirs are searched for imports, after the importing file's folder.
	ImportDirs []string
	// Fillers are phrases to ignore wherever they are said. Nil means the language's; empty means none.
	Fillers []string
	// Loose lets the language's talk that changes no meaning come round and between a JSGF grammar's words.
	Loose bool
	// Wake holds the phrases of a wake grammar, if one is wanted.
	Wake []string
	// Strict makes a word that is in no dictionary an error, instead of guessing it.
	Strict bool
}

// A compiler holds what the grammars of one bundle share.
type compiler struct {
	options  Options
	language *language.Pack
	lexicon  *lexicon.Lexicon
	report   *Report
	errors   problems
	// reported has the words whose guess or reading is in the report.
	reported               map[wordKey]bool
	usedLists, usedColumns map[string]bool
	// books are the lists read so far.
	books []*phraseBook
	// units are the files loaded so far, by absolute path; nil for one that could not be read.
	units map[string]*unit
	// programs are those lowered so far.
	programs []*program
	// given are the JSGF files named by the caller, which may import each other by name.
	given []*unit
}

// Files compiles each file to one grammar of a bundle. The error lists every problem, one a line;
// the report then still has the guesses and warnings, unless it is nil.
func Files(paths []string, options Options) (*bundle.Bundle, *Report, error) {
	if len(paths) == 0 {
		return nil, nil, errors.New("no grammar was given")
	}
	c, err := newCompiler(options)
	if err != nil {
		return nil, nil, err
	}
	b := &bundle.Bundle{Phones: slices.Clone(c.lexicon.Phones.Names), Model: c.model()}
	// All are read before any is compiled, so that imports find them.
	builds := make([]func() *bundle.Grammar, len(paths))
	for i, path := range paths {
		builds[i] = c.read(path)
	}
	fillers := c.fillers()
	for i, build := range builds {
		if g := build(); g != nil {
			g.Fillers = fillersFor(g, fillers)
			c.addCues(g)
			c.add(b, g, paths[i])
		}
	}
	c.loosen(b)
	if g := c.wakeGrammar(); g != nil {
		c.add(b, g, "--wake")
	}
	for _, book := range c.books {
		c.report.Lists = append(c.report.Lists, List{book.path, book.columns, book})
	}
	c.report.Warnings = problems(c.report.Warnings).sorted()
	if err := c.errors.err(); err != nil {
		return nil, c.report, err
	}
	if err := b.Validate(); err != nil {
		return nil, nil, err
	}
	if options.Language != nil && b.Model == nil {
		if _, err := decoder.MemoryNeeded(b, decoder.DefaultOptions()); err != nil {
			c.warn(jsgf.Pos{File: c.language.ModelPath}, "there is no such file, and the embedded model cannot stand in: %v", err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Lists)) {
		if !c.usedLists[name] {
			return nil, nil, fmt.Errorf("--list defines <%s>, but no grammar uses a rule of that name", name)
		}
	}
	for _, choice := range options.Columns {
		if !c.usedColumns[choice.List] {
			return nil, nil, fmt.Errorf("--column is given, but no grammar uses a list %s", cmp.Or(choice.List, "at all"))
		}
	}
	c.report.Inputs = slices.Concat(paths, options.Dicts, []string{options.ModelPath}, slices.Collect(maps.Keys(c.units)))
	return b, c.report, nil
}

func newCompiler(options Options) (_ *compiler, err error) {
	pack := options.Language
	if pack == nil {
		pack, err = english.Pack()
		if err != nil {
			return nil, err
		}
	}
	words := pack.Lexicon
	c := &compiler{options: options, language: pack, reported: map[wordKey]bool{},
		usedColumns: map[string]bool{}, usedLists: map[string]bool{}, units: map[string]*unit{}}
	for _, path := range options.Dicts {
		if with, err := words.With(path); err != nil {
			c.errors.addError(err)
		} else {
			words = with
		}
	}
	c.lexicon, c.report = words, &Report{Sources: map[string]*Source{}, Menus: map[string]*menu.Menu{}, Language: pack, Lexicon: words}
	return c, nil
}

// model reads and checks Options.ModelPath, or else the language's model if it has one.
func (c *compiler) model() []byte {
	path, data := c.language.ModelPath, c.language.Model
	if c.options.ModelPath != "" {
		var err error
		path = c.options.ModelPath
		data, err = textfile.ReadBytes(path, maxModelBytes)
		if err != nil {
			c.errors.addError(err)
			return nil
		}
	} else if data == nil {
		return nil
	}
	if phones, err := decoder.CheckModel(data); err != nil {
		c.errors.add(jsgf.Pos{File: path}, "%v", err)
	} else if !slices.Equal(phones, c.lexicon.Phones.Names) {
		c.errors.add(jsgf.Pos{File: path}, "the model's phones are not those of the lexicon")
	}
	return data
}

// read reads a file, and returns the rest of its compilation, which gives nil after an error.
func (c *compiler) read(path string) func() *bundle.Grammar {
	data, err := textfile.ReadBytes(path, textfile.MaxBytes)
	if err != nil {
		c.errors.addError(err)
		return func() *bundle.Grammar { return nil }
	}
	if ngram.Recognises(data) {
		return func() *bundle.Grammar { return c.nGram(path, data) }
	} else if list.IsMenuFile(path) {
		return func() *bundle.Grammar { return c.menu(path, data) }
	}
	u := c.parseGrammar(path, data)
	if u != nil {
		c.given = append(c.given, u)
	}
	return func() *bundle.Grammar { return c.grammar(u) }
}

func (c *compiler) add(b *bundle.Bundle, g *bundle.Grammar, from string) {
	if slices.ContainsFunc(b.Grammars, func(other bundle.Grammar) bool { return other.Name == g.Name }) {
		c.errors.add(jsgf.Pos{File: from}, "the bundle already has a grammar named %q", g.Name)
	}
	c.addStress(g)
	b.Grammars = append(b.Grammars, *g)
}

func (c *compiler) warn(pos jsgf.Pos, format string, args ...any) {
	(*problems)(&c.report.Warnings).add(pos, format, args...)
}

// grammar compiles the public rules of a file.
func (c *compiler) grammar(u *unit) *bundle.Grammar {
	if u == nil {
		return nil
	}
	p := c.lower(u)
	source := &Source{Unreachable: p.unreachable, program: p}
	c.pronounce(p.words)
	c.programs = append(c.programs, p)
	if len(p.intents) == 0 && !u.broken {
		c.errors.add(jsgf.Pos{File: u.path, Line: 1, Column: 1}, "the grammar has no public rule, so nothing can be said; write `public <name> = words;`")
	}
	if len(p.intents) == 0 || !c.measure(p) {
		return nil
	}
	source.nfa = c.expand(p)
	if source.nfa == nil {
		return nil
	}
	g := &bundle.Grammar{Name: u.name, Strings: p.strings.list}
	if len(p.intents) == 1 {
		g.Intent = p.intents[0].name
	}
	if err := source.build(g); err != nil {
		c.errors.add(jsgf.Pos{File: u.path}, "%v", err)
		return nil
	}
	c.report.Sources[g.Name] = source
	return g
}
