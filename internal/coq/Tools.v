
(** * Two ways to show that a machine runs for ever *)

Lemma by_invariant (m : machine) (P : configuration -> Prop) :
  P start -> (forall c, P c -> exists d, step m c = Some d /\ P d) -> runs_for_ever m.
Proof.
  intros first kept n.
  assert (exists c, after m n = Some c /\ P c) as (c & -> & _); [| discriminate].
  induction n as [| n (c & now & holds)]; simpl; [| rewrite now]; eauto.
Qed.

Definition mirror (m : machine) : machine := fun f r =>
  match m f r with
  | Some (Rule w d t) => Some (Rule w (if d then Rightward else Leftward) t)
  | None => None
  end.

Module Mirror.

Definition flipped (c : configuration) := Configuration (state c) (on_right c) (under_head c) (on_left c).

Lemma after_mirror (m : machine) n : after (mirror m) n = option_map flipped (after m n).
Proof.
  induction n as [| n IH]; simpl; [reflexivity |]. rewrite IH.
  destruct (after m n) as [c |]; [| reflexivity].
  unfold step, mirror; simpl. now destruct (m (state c) (under_head c)) as [[w [] t] |].
Qed.

Lemma runs (m : machine) : runs_for_ever (mirror m) -> runs_for_ever m.
Proof. intros goes_on n halted. apply (goes_on n). now rewrite after_mirror, halted. Qed.

Lemma halting (m : machine) : comes_to_a_halt (mirror m) -> comes_to_a_halt m.
Proof. intros [n halted]. exists n. rewrite after_mirror in halted. now destruct (after m n). Qed.

End Mirror.

(** * Tables

    A table is a binary trie that stops as soon as a key is alone, so a small
    table is small whatever its keys. The proofs never rely on how one was
    built: they need only that [all] visits whatever [find] finds. *)

Inductive table (A : Type) :=
| Empty
| Only (key : positive) (value : A)
| Fork (even odd : table A) (one : option A).
Arguments Empty {A}. Arguments Only {A}. Arguments Fork {A}.

Fixpoint find {A} (k : positive) (t : table A) {struct t} : option A :=
  match t with
  | Empty => None
  | Only j v => if Pos.eqb k j then Some v else None
  | Fork even odd one => match k with xO k => find k even | xI k => find k odd | xH => one end
  end.

Definition get {A} (default : A) (k : positive) (t : table A) : A :=
  match find k t with Some v => v | None => default end.

Definition spread {A} (k : positive) (v : A) : table A :=
  match k with
  | xO k => Fork (Only k v) Empty None
  | xI k => Fork Empty (Only k v) None
  | xH => Fork Empty Empty (Some v)
  end.

Fixpoint put {A} (k : positive) (v : A) (t : table A) {struct k} : table A :=
  match (match t with Only j u => if Pos.eqb k j then Empty else spread j u | _ => t end) with
  | Fork even odd one =>
    match k with
    | xO k => Fork (put k v even) odd one
    | xI k => Fork even (put k v odd) one
    | xH => Fork even odd (Some v)
    end
  | _ => Only k v
  end.

(** [path] holds the bits on the way down, last first. *)
Fixpoint rejoin (path k : positive) : positive :=
  match path with xO path => rejoin path k~0 | xI path => rejoin path k~1 | xH => k end.

Fixpoint fold {A B} (f : positive -> A -> B -> B) (path : positive) (t : table A) (b : B) : B :=
  match t with
  | Empty => b
  | Only k v => f (rejoin path k) v b
  | Fork even odd one =>
    fold f path~0 even (fold f path~1 odd (match one with Some v => f (rejoin path 1) v b | None => b end))
  end.

Definition all {A} (test : positive -> A -> bool) (t : table A) : bool :=
  fold (fun k v (ok : bool) => if ok then test k v else false) 1 t true.

Lemma all_found {A} test (t : table A) k v : all test t = true -> find k t = Some v -> test k v = true.
Proof.
  set (f := fun k v (ok : bool) => if ok then test k v else false).
  enough (general : forall path b, fold f path t b = true ->
    b = true /\ forall k, find k t = Some v -> test (rejoin path k) v = true).
  { intro passed. now apply (general 1%positive true). }
  induction t as [| j u | even IHeven odd IHodd one]; simpl; intros path b passed.
  - now split.
  - destruct b; [split | discriminate]; [reflexivity |].
    intro i. destruct (Pos.eqb_spec i j); [| discriminate]. intros [= <-]. now subst.
  - apply IHeven in passed as [passed evens]. apply IHodd in passed as [passed odds].
    split; [now destruct one, b |].
    intros [i | i |] found; [exact (odds i found) | exact (evens i found) |].
    subst one. now destruct b.
Qed.

(** A set is a table of keys alone. *)
Notation set := (table unit).

Definition has (k : positive) (s : set) : bool := if find k s then true else false.

Definition every (test : positive -> bool) (s : set) : bool := all (fun k _ => test k) s.

Definition within (s t : set) : bool := every (fun k => has k t) s.

Lemma every_has test s k : every test s = true -> has k s = true -> test k = true.
Proof.
  unfold has. destruct (find k s) eqn:found; [| discriminate].
  intros passed _. exact (all_found _ _ _ _ passed found).
Qed.

(** A key is made by putting a small number, a state or a symbol, in front of another key. *)
Fixpoint tag (n : nat) (k : positive) : positive :=
  match n with 0 => k~0 | S n => (tag n k)~1 end.

Fixpoint untag (k : positive) : nat * positive :=
  match k with xI k => let (n, k) := untag k in (S n, k) | xO k => (0, k) | xH => (0, k) end.

Lemma untag_tag n k : untag (tag n k) = (n, k).
Proof. induction n as [| n IH]; simpl; [| rewrite IH]; reflexivity. Qed.

(** * The numbers of a certificate

    They are written in quotes, in pieces that Coq's parser takes with ease. A
    semicolon ends a row, and a star is a bound that is not there. A mistake in
    reading them could only make a check fail. *)

Inductive text := Ended
| T0 (t : text) | T1 (t : text) | T2 (t : text) | T3 (t : text) | T4 (t : text)
| T5 (t : text) | T6 (t : text) | T7 (t : text) | T8 (t : text) | T9 (t : text)
| Minus (t : text) | Star (t : text) | Semicolon (t : text) | Space (t : text).

Fixpoint text_of (bytes : list Byte.byte) : text :=
  match bytes with
  | [] => Ended
  | b :: rest =>
    match b with
    | Byte.x30 => T0 | Byte.x31 => T1 | Byte.x32 => T2 | Byte.x33 => T3 | Byte.x34 => T4
    | Byte.x35 => T5 | Byte.x36 => T6 | Byte.x37 => T7 | Byte.x38 => T8 | Byte.x39 => T9
    | Byte.x2d => Minus | Byte.x2a => Star | Byte.x3b => Semicolon | _ => Space
    end (text_of rest)
  end.

Definition unprinted (_ : text) : option (list Byte.byte) := None.

Declare Scope text_scope.
Delimit Scope text_scope with text.
String Notation text text_of unprinted : text_scope.

Definition row := list (option Z).

(** [sign] is 0 between numbers. The row and the rows so far are kept last first. *)
Fixpoint scan (t : text) (sign number : Z) (this : row) (rows : list row) : list row :=
  let digit t d := scan t (if sign =? 0 then 1 else sign)%Z (10 * number + d)%Z this rows in
  let closed (_ : unit) := if (sign =? 0)%Z then this else Some (sign * number)%Z :: this in
  match t with
  | T0 t => digit t 0 | T1 t => digit t 1 | T2 t => digit t 2 | T3 t => digit t 3 | T4 t => digit t 4
  | T5 t => digit t 5 | T6 t => digit t 6 | T7 t => digit t 7 | T8 t => digit t 8 | T9 t => digit t 9
  | Minus t => scan t (-1) 0 this rows
  | Star t => scan t 0 0 (None :: this) rows
  | Space t => scan t 0 0 (closed tt) rows
  | Semicolon t => scan t 0 0 [] (rev' (closed tt) :: rows)
  | Ended => rows
  end%Z.

Definition rows_in (pieces : list text) : list row := rev' (fold_left (fun rows t => scan t 0 0 [] rows) pieces []).

Definition number (n : option Z) : Z := match n with Some n => n | None => 0 end.

(** * Automata

    An automaton reads a half of the tape, from the blank end up to the head. The
    state that the text calls q is the key q + 1. The edge from p on b is [tag b p]. *)

Definition key_of (n : option Z) : positive := Z.to_pos (number n + 1).

Record automaton := Automaton { target : table positive; sources : table set }.

(** Row q has the target of each symbol from state q. *)
Definition automaton_of (rows : list row) : automaton :=
  let add_edge p '(b, Automaton target sources) n :=
    let q := key_of n in let e := tag b p in
    (S b, Automaton (put e q target) (put q (put e tt (get Empty q sources)) sources)) in
  let add_row '(p, a) r := (Pos.succ p, snd (fold_left (add_edge p) r (0, a))) in
  snd (fold_left add_row rows (1%positive, Automaton Empty Empty)).

Definition into (a : automaton) (q : positive) : set := get Empty q (sources a).

Definition ignores_blanks (a : automaton) : bool := has (tag 0 1) (into a 1).

(** The automaton can read a half of the tape along some edges, and end in a state. *)
Inductive reads (a : automaton) : list nat -> list positive -> positive -> Prop :=
| reads_nothing : reads a [] [] 1
| reads_more half edges p b q :
  reads a half edges p -> has (tag b p) (into a q) = true -> reads a (b :: half) (tag b p :: edges) q.

(** Taking a cell off a half goes back along an edge. *)
Lemma reads_less a half edges q : ignores_blanks a = true -> reads a half edges q ->
  exists p, reads a (tl half) (tl edges) p /\ has (tag (hd 0 half) p) (into a q) = true /\
    hd (tag 0 1) edges = tag (hd 0 half) p.
Proof. intros blanks []; [exists 1%positive | exists p]; auto using reads. Qed.
