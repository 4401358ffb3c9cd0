package picture

import (
	"image/color"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/tm"
)

func TestADiagramShowsTheRun(t *testing.T) {
	m := tm.MustParse(testkit.Champion)
	d, err := NewDiagram(t.Context(), m, 60, 100, 100)
	testkit.Must(t, err)
	img := d.Image(len(d.Rows[0].Shades), len(d.Rows))
	paper := []color.RGBA{{255, 0, 0, 255}, {255, 128, 0, 255}, {0, 0, 255, 255}, {0, 255, 0, 255}, {255, 0, 255, 255}}
	for y := range 61 {
		o := testkit.Simulate(m, tm.Steps(y))
		for x := range img.Bounds().Dx() {
			cell := tm.Cell(x - d.Rows[0].Head)
			want := []color.RGBA{{0, 0, 0, 255}, {255, 255, 255, 255}}[o.Tape[cell]]
			if cell == o.Head {
				want = paper[o.State]
			}
			if img.At(x, y) != want {
				t.Fatalf("step %d, cell %d is %v, want %v", y, cell, img.At(x, y), want)
			}
		}
	}
}

func TestALongRunIsScaledDown(t *testing.T) {
	d, err := NewDiagram(t.Context(), tm.MustParse(testkit.Champion), 1_000_000, 70, 50)
	testkit.Must(t, err)
	if size := d.Image(70, 50).Bounds().Size(); size.X > 70 || size.X < 35 || size.Y != 50 || d.Steps < 970_000 {
		t.Errorf("%v, to step %d", size, d.Steps)
	}
}
