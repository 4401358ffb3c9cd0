package work

import "sync/atomic"

// Cores counts the idle cores that searches may borrow. The zero value has
// none, and a nil Cores never has any. It is safe for concurrent use.
type Cores struct {
	idle atomic.Int32
}

// Lend says that one more core is idle.
func (c *Cores) Lend() {
	if c != nil {
		c.idle.Add(1)
	}
}

// Reclaim takes back a lent core, even if it is borrowed for the moment.
func (c *Cores) Reclaim() {
	if c != nil {
		c.idle.Add(-1)
	}
}

// Borrow takes an idle core if there is one. Give it back with Lend.
func (c *Cores) Borrow() bool {
	for c != nil {
		idle := c.idle.Load()
		if idle <= 0 {
			break
		}
		if c.idle.CompareAndSwap(idle, idle-1) {
			return true
		}
	}
	return false
}
