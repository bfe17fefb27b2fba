package decoderflags

import (
	"fmt"
	"testing"
)

func TestGrammarsAreSplitAtCommasUnlessOneIsSoNamed(t *testing.T) {
	for value, want := range map[string]string{"": "[a] <nil>", "b, a": "[a b a] <nil>", "c,d": "[a c,d] <nil>",
		"a,e": `[] no grammar "e"; choose from a, b, c,d`, "a,": `[] no grammar ""; choose from a, b, c,d`} {
		if got := fmt.Sprint(Grammars([]string{"a", value}, []string{"a", "b", "c,d"})); got != want {
			t.Errorf("%q gave %s", value, got)
		}
	}
}
