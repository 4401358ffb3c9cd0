// Package asfar turns proofs by backward reasoning and by halting segments into FAR certificates.
//
// Each such proof names a regular set of configurations that the run never leaves. A DFA that
// remembers enough of the left half to tell what is in that set is a FAR certificate.
// Nothing here is trusted: the caller checks the result.
package asfar

import (
	"strings"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/tm"
)

// Backward returns a certificate for a machine whose backward tree is finite.
//
// The nodes of the tree are all the configurations that halt. So the DFA only has to see when
// the left half ends as a node's does, and is Aho and Corasick's for those words.
func Backward(m tm.Machine) (*far.Certificate, error) {
	words := prefixes{"": true}
	for slot, rule := range m.Rules {
		if rule.Move == tm.Halt {
			words.addTree(m, node{state: slot.State, read: slot.Read})
		}
	}
	start := ""
	for words[start+blank] {
		start += blank
	}
	return explore(m, start, func(word string, b tm.Symbol) string { return words.longestEnding(word + cell(b)) })
}

// node is the part of a configuration that the steps from it to a halt depend on.
type node struct {
	left  string
	state tm.State
	read  tm.Symbol
	right string
}

// before returns the node from which a rule leads to this one, if there is one.
func (n node) before(slot tm.Slot, rule tm.Rule) (node, bool) {
	if rule.Move == tm.Halt || rule.Next != n.state {
		return node{}, false
	}
	if rule.Move == tm.Right {
		left, written := strings.CutSuffix(n.left, cell(rule.Write))
		return node{left, slot.State, slot.Read, cell(n.read) + n.right}, written || n.left == ""
	}
	right, written := strings.CutPrefix(n.right, cell(rule.Write))
	return node{n.left + cell(n.read), slot.State, slot.Read, right}, written || n.right == ""
}

// prefixes is a set of words that holds every beginning of each.
type prefixes map[string]bool

func (p prefixes) addTree(m tm.Machine, n node) {
	for word := n.left; !p[word]; word = word[:len(word)-1] {
		p[word] = true
	}
	for slot, rule := range m.Rules {
		if earlier, ok := n.before(slot, rule); ok {
			p.addTree(m, earlier)
		}
	}
}

func (p prefixes) longestEnding(word string) string {
	for !p[word] {
		word = word[1:]
	}
	return word
}
