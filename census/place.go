package census

import (
	"fmt"
	"strconv"
	"strings"
)

// Place is how far a census has got. The zero Place is the start.
type Place string

// End is the place of a census that is complete.
const End Place = "end"

// bookmark is a place, as read. In a shape's tree that lists the ranks on the way down
// to the last job done, as in "@3.0.12". Among roots it is "@7:0.12", or "@7" once root 7 is done.
type bookmark struct {
	root int
	// ranks is nil if all below the root is done.
	ranks []int
}

func (s *survey) place(b bookmark) Place {
	ranks := make([]string, len(b.ranks))
	for i, rank := range b.ranks {
		ranks[i] = strconv.Itoa(rank)
	}
	switch {
	case s.Roots == nil:
		return Place("@" + strings.Join(ranks, "."))
	case b.ranks == nil:
		return Place(fmt.Sprintf("@%d", b.root))
	}
	return Place(fmt.Sprintf("@%d:%s", b.root, strings.Join(ranks, ".")))
}

// bookmark reads a place. The start is as if root -1 were done.
func (s *survey) bookmark(p Place) (bookmark, error) {
	if p == "" {
		return bookmark{root: -1}, nil
	}
	bad := fmt.Errorf("%.40q is not a place in this census", p)
	var b bookmark
	text, ok := strings.CutPrefix(string(p), "@")
	if !ok {
		return b, bad
	}
	if s.Roots != nil {
		number, ranks, within := strings.Cut(text, ":")
		root, err := strconv.Atoi(number)
		if err != nil || root < 0 || root >= len(s.Roots) {
			return b, bad
		}
		b.root, text = root, ranks
		if !within {
			return b, nil
		}
	}
	b.ranks = []int{}
	for field := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == '.' }) {
		rank, err := strconv.ParseUint(field, 10, 16)
		if err != nil {
			return b, bad
		}
		b.ranks = append(b.ranks, int(rank))
	}
	if root := s.root(b.root); definedRules(root)+len(b.ranks) != s.treeOf(root.Shape()).jobs {
		return b, bad
	}
	return b, nil
}
