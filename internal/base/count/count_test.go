package count

import "testing"

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{
		"0": 0, "-3": -3, "007": 7, "1e6": 1e6, "1E+6": 1e6, "2.5e6": 2.5e6, "50M": 50e6, "1.5k": 1500, "2B": 2e9, "2G": 2e9, "1T": 1e12,
		"1_000_000": 1e6, "010k": 1e4, "1e08": 1e8, "9.007199254740993e15": 1<<53 + 1, "9223372036854775807": 1<<63 - 1,
	} {
		if got, ok := Parse(text); !ok || got != want {
			t.Errorf("%q is %d, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "M", "1.5", "1.0001k", "1e-3", "1e19", "9223372036854775808", "5m", "1e6M", "0x10", "1,000", "1_0", "1/2", " 1", "1e999999999"} {
		if got, ok := Parse(text); ok {
			t.Errorf("%q was taken as %d", text, got)
		}
	}
}
