//go:build calibrate

package calibrate

import (
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/menu"
	"github.com/harken-speech/harken/tools/measure/internal/venues"
)

// sayingsMenu is the one that the orders of sayings.txt are for.
//
//go:embed sayings.csv
var sayingsMenu string

// addOrders takes the phrases that order from sayingsMenu, and synthesises what is said at the venues that are not held out.
func (st *study) addOrders(c *corpus, spoken []phrase) error {
	own, err := st.openCounter(sayingsMenu)
	if err != nil {
		return err
	}
	c.menus = []string{sayingsMenu}
	for _, p := range spoken {
		if read, _ := own.typist.Understand(strings.Join(p.words, " ")); read.Status == decoder.Accepted && len(read.Slots) > 0 {
			p.menu = 1
			c.pools[orders] = append(c.pools[orders], p)
		}
	}
	written, err := venues.Written()
	for _, v := range written {
		if err == nil && !v.HeldOut {
			err = st.addVenue(c, v)
		}
	}
	return err
}

func (st *study) addVenue(c *corpus, v venues.Venue) error {
	path, err := v.WriteMenu(st.lab.Scratch(""))
	if err != nil {
		return err
	}
	table, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	c.menus = append(c.menus, string(table))
	for _, sentence := range worthSaying(st, v.Sentences) {
		words := eval.Words(sentence.Text)
		if !st.knows(words) {
			continue
		}
		samples, err := st.say(sentence.Text)
		if err != nil {
			return err
		}
		c.pools[orders] = append(c.pools[orders], phrase{words, [][]int16{samples}, len(c.menus)})
	}
	return nil
}

// A counter hears orders from one menu. It is made once, since that is slow.
type counter struct {
	typist *menu.Typist
	// decoders are for streams, and for files.
	decoders map[bool]*decoder.Decoder
}

func (st *study) openCounter(table string) (*counter, error) {
	compiled, report, err := st.compile(&grammar{text: table, extension: ".csv"})
	if err != nil {
		return nil, err
	}
	c := &counter{report.Menus[compiled.Grammars[0].Name].Typist(), map[bool]*decoder.Decoder{}}
	for _, streamed := range []bool{true, false} {
		c.decoders[streamed], err = st.listener(compiled, decoder.Options{Continuous: streamed})
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

// counters has, for each menu, one that is whole and then some that each lack a part of its entries.
func (m maker) counters(tables []string) (all [][]*counter, _ error) {
	const lacking, oneRowIn = 2, 4
	for _, table := range tables {
		var counters []*counter
		for variant := range 1 + lacking {
			rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
			if err != nil {
				return nil, err
			}
			// The row stays, under another name, since it may be the last of its category.
			for i := variant; variant > 0 && i < len(rows); i += oneRowIn {
				for column, heading := range rows[0] {
					switch heading {
					case "name":
						rows[i][column] = m.anyWord() + " " + m.anyWord()
					case "synonyms", "value":
						rows[i][column] = ""
					}
				}
			}
			var changed strings.Builder
			_ = csv.NewWriter(&changed).WriteAll(rows) // A Builder cannot fail.
			c, err := m.openCounter(changed.String())
			if err != nil {
				return nil, err
			}
			counters = append(counters, c)
		}
		all = append(all, counters)
	}
	return all, nil
}

// gist is what a result means, or empty if it is not accepted.
func gist(r *decoder.Result) (text string) {
	for _, slot := range r.Slots {
		if slot.Holds == 0 {
			text += fmt.Sprintf("%s=%s", slot.Name, slot.Value)
		}
		text += ";"
	}
	return r.Intent + text
}

// tryMenu plays a take to one of a menu's counters. The truth is what the whole menu makes of its words, typed.
func (m maker) tryMenu(t *take, counters []*counter, variant int) (examples []example, _ error) {
	text := strings.Join(t.Words, " ")
	here, errHere := counters[variant].typist.Understand(text)
	readHere := gist(&here)
	truth, err := counters[0].typist.Understand(text)
	if err := errors.Join(err, errHere); err != nil {
		return nil, err
	}
	f := inMenu
	switch {
	case len(t.Words) == 0 || t.Menu == 0 && readHere == "":
		f = unrelated
	case readHere == "" || readHere != gist(&truth):
		f = lacksWord
	case variant > 0:
		return nil, nil // It would be the same trial again.
	}
	err = m.playTo(counters[variant].decoders[t.Streamed], t, func(r *decoder.Result, parts []part, stray bool) {
		e, right := example{Flaw: f, Parts: parts, Spoken: f != unrelated && !stray}, gist(r) == gist(&truth)
		// In a wrong result, a mistake is to blame if it fills a slot, or would change the meaning by itself.
		m.label(&e, t.Words, r, m.soundSame, func(said, heard []string, at place) bool {
			mistaken, _ := counters[0].typist.Understand(strings.Replace(" "+text+" ", " "+strings.Join(said, " ")+" ", " "+strings.Join(heard, " ")+" ", 1))
			return !right && (at.fillSlot || len(said) > 0 && gist(&mistaken) != gist(&truth))
		})
		e.Right, e.Spoken = right, f != unrelated && !stray || right
		examples = append(examples, e)
	})
	return examples, err
}
