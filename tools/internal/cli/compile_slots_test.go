package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/tinylib/msgp/msgp"

	"github.com/harken-speech/harken/tools/internal/testkit"
)

func TestRepeatedSlotsLoseNothingInEitherFormat(t *testing.T) {
	inGrammarFolder(t, "many.gram", `import <menu.csv>; import <harken.integer>;
		public <order> = <one> (and <one>)*; <one> = [a | <integer> {count}] <menu> {item};`)
	const text = "a beer and two teas and two beer"
	fromJSON := harken(nil, "parse", "many.gram", "--format", "json", text).stdout
	var fromMsgpack bytes.Buffer
	if _, err := msgp.CopyToJSON(&fromMsgpack, strings.NewReader(harken(nil, "parse", "many.gram", "--format", "msgpack", text).stdout)); err != nil {
		t.Fatal(err)
	}
	for _, encoded := range []string{fromJSON, fromMsgpack.String()} {
		var result struct {
			Slots    map[string][]string
			SlotList []struct{ Name, Value string } `json:"slot_list"`
		}
		const want = "{map[count:[2 2] item:[beer tea beer]] [{item beer} {count 2} {item tea} {count 2} {item beer}]}"
		if err := json.Unmarshal([]byte(encoded), &result); err != nil || fmt.Sprint(result) != want {
			t.Errorf("%s: %v", encoded, err)
		}
	}
}

func TestTextHasBracesRoundAGroup(t *testing.T) {
	grammar := testkit.Write(t, "a.gram", "public <a> = (([large {size}] (tea {item}) {drink}) {line})+ here {where};")
	want := `-> a {size="large" {item="tea"} drink="tea"} line="large tea" {{item="tea"} drink="tea"} line="tea" where="here"`
	if got := mustRun(t, "parse", grammar, "large tea tea here"); !strings.Contains(got.stdout, want) {
		t.Errorf("%+v", got)
	}
}

func TestCheckFindsASizeThatCouldBelongToEitherItem(t *testing.T) {
	grammar := testkit.Write(t, "a.gram", "public <a> = (coffee {item} [large {size}]) {line=x} ([large {size}] tea {item}) {line=x};")
	if got := harken(nil, "check", grammar); !strings.Contains(got.stdout, `{item="coffee" size="large"}`) || !strings.Contains(got.stdout, `{size="large" item="tea"}`) {
		t.Errorf("%+v", got)
	}
}
