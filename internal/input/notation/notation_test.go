package notation

import "testing"

func TestEachNotationKnowsItsExample(t *testing.T) {
	for i, n := range notations {
		all := anyNotation.phrases(Words(n.example))
		if len(all) != 1 || all[0].notation != &notations[i] || all[0].fit == mine && all[0].machines[0].String() != "1RB1LB_1LA---" {
			t.Errorf("%s: %+v", n.name, all)
		}
	}
}
