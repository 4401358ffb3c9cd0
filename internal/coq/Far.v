
(** * Finite Automata Reduction, after Justin Blanchard

    The left half of the tape is known only by the state q of an automaton. A place
    is [tag f q], for a machine state f, and a node is [tag r place], for a symbol r
    under the head. The exits of a node are the places in which the head can first
    step off that cell to the right. We list every node that the run can come to,
    with its exits, and see that none of them halts. *)

Record node := Node {
  exits : set;
  (* For a left rule, the places in which the head can come back to the cell. *)
  returns : set;
  (* Only the search uses these: the nodes that take on its exits as exits, and as returns. *)
  heirs : list positive;
  callers : list positive }.

Section Far.
Variables (m : machine) (a : automaton).

Definition rule_at (n : positive) : option rule * positive :=
  let (r, place) := untag n in let (f, q) := untag place in (m f r, q).

(** The node that a left rule comes to, back along an edge. *)
Definition behind (t : nat) (edge : positive) : positive := let (b, p) := untag edge in tag b (tag t p).

(** ** The check *)

Section Check.
Variables (nodes : table node) (on_blanks : set).

Definition leaves_by (s : set) (n : positive) : bool :=
  match find n nodes with Some found => within (exits found) s | None => false end.

Definition closed_at (n : positive) (this : node) : bool :=
  match rule_at n with
  | (None, _) => false
  | (Some (Rule w Rightward t), q) =>
    let pushed := get 1%positive (tag w q) (target a) in
    has (tag w q) (into a pushed) && has (tag t pushed) (exits this)
  | (Some (Rule w Leftward t), q) =>
    every (fun edge => leaves_by (returns this) (behind t edge)) (into a q) &&
    every (fun place => leaves_by (exits this) (tag w place)) (returns this)
  end.

(** [on_blanks] has the places in which the head can come to the blank end on the right.
    Key 1 is no node. *)
Definition closed : bool :=
  ignores_blanks a && has (tag 0 1) on_blanks &&
  every (fun place => leaves_by on_blanks (tag 0 place)) on_blanks &&
  all (fun n this => if Pos.eqb n 1 then true else closed_at n this) nodes.

(** From this place, with these cells from the head on, only listed nodes are met. *)
Fixpoint safe (cells : list nat) (place : positive) : Prop :=
  match cells with
  | [] => has place on_blanks = true
  | r :: rest => exists this, find (tag r place) nodes = Some this /\ forall e, has e (exits this) = true -> safe rest e
  end.

Lemma safe_by s r rest place :
  leaves_by s (tag r place) = true -> (forall e, has e s = true -> safe rest e) -> safe (r :: rest) place.
Proof.
  unfold leaves_by; simpl. destruct (find (tag r place) nodes) as [this |]; [| discriminate].
  intros inside beyond. exists this. split; [reflexivity |].
  intros e exit. apply beyond. exact (every_has _ _ _ inside exit).
Qed.

Lemma closed_runs : closed = true -> runs_for_ever m.
Proof.
  unfold closed. rewrite !andb_true_iff. intros [[[blanks first] tail] each].
  assert (unfolded : forall cells place, safe cells place -> safe (hd 0 cells :: tl cells) place).
  { intros [| r rest] place known; [| exact known].
    apply (safe_by on_blanks); [exact (every_has _ _ _ tail known) | auto]. }
  apply by_invariant with (P := fun c =>
    exists edges q, reads a (on_left c) edges q /\ safe (under_head c :: on_right c) (tag (state c) q)).
  { exists [], 1%positive. split; [constructor | now apply (unfolded [])]. }
  intros [f lefts r rights] (edges & q & read & this & found & beyond). simpl in read, found, beyond.
  apply (all_found _ _ _ _ each) in found.
  replace (Pos.eqb (tag r (tag f q)) 1) with false in found by now destruct r.
  unfold closed_at, rule_at in found. rewrite !untag_tag in found. unfold step. cbn [state under_head on_left on_right].
  destruct (m f r) as [[w [] t] |]; [| | discriminate];
    apply andb_true_iff in found as [one two]; (eexists; split; [reflexivity |]); cbn [state under_head on_left on_right].
  - destruct (reads_less _ _ _ _ blanks read) as (p & shorter & edge & _).
    exists (tl edges), p. split; [exact shorter |].
    apply (every_has _ _ _ one) in edge. unfold behind in edge. rewrite untag_tag in edge.
    apply (safe_by _ _ _ _ edge). intros place back.
    exact (safe_by _ _ _ _ (every_has _ _ _ two back) beyond).
  - do 2 eexists. split; [exact (reads_more _ _ _ _ _ _ read one) | auto].
Qed.

End Check.

(** ** The search

    It works out the nodes, so that a certificate need carry only the automaton.
    Nothing is proved of it. Key 1 stands for the blank end: a node that writes a
    blank, and comes back to itself. *)

Inductive task :=
| Exit (n : positive) (places : list positive)
| Return (n : positive) (places : list positive)
| Heir (n heir : positive)
| Caller (n caller : positive).

Definition members (s : set) : list positive := fold (fun k _ => cons k) 1 s [].

(** Adds keys to a set, and lists those that are new. *)
Fixpoint grow (keys : list positive) (s : set) (new : list positive) : set * list positive :=
  match keys with
  | [] => (s, new)
  | k :: keys => if has k s then grow keys s new else grow keys (put k tt s) (k :: new)
  end.

Definition no_node := Node Empty Empty [] [].

(** Looks up a node, or makes it and adds the tasks that its rule gives. *)
Definition meet (n : positive) (nodes : table node) (tasks : list task) : node * list task :=
  match find n nodes with
  | Some this => (this, tasks)
  | None =>
    match rule_at n with
    | (None, _) => (no_node, [])
    | (Some (Rule w Rightward t), q) => (Node (Only (tag t (get 1%positive (tag w q) (target a))) tt) Empty [] [], tasks)
    | (Some (Rule w Leftward t), q) => (no_node, fold (fun edge _ => cons (Caller (behind t edge) n)) 1 (into a q) tasks)
    end
  end.

Definition written (n : positive) : nat :=
  match n, rule_at n with xH, _ | _, (None, _) => 0 | _, (Some r, _) => write r end.

Definition for_each {A} (items : list A) (make : A -> task) (tasks : list task) : list task :=
  fold_left (fun tasks item => make item :: tasks) items tasks.

Definition perform (job : task) (nodes : table node) (tasks : list task) : table node * list task :=
  match job with
  | Exit n places =>
    let (e, r, h, c) := get no_node n nodes in
    match grow places e [] with
    | (_, []) => (nodes, tasks)
    | (e, new) => (put n (Node e r h c) nodes, for_each h (fun n => Exit n new) (for_each c (fun n => Return n new) tasks))
    end
  | Return n places =>
    let (e, r, h, c) := get no_node n nodes in
    match grow places r [] with
    | (_, []) => (nodes, tasks)
    | (r, new) => let w := written n in (put n (Node e r h c) nodes, for_each new (fun place => Heir (tag w place) n) tasks)
    end
  | Heir n heir =>
    let '(Node e r h c, tasks) := meet n nodes tasks in
    (put n (Node e r (heir :: h) c) nodes, Exit heir (members e) :: tasks)
  | Caller n caller =>
    let '(Node e r h c, tasks) := meet n nodes tasks in
    (put n (Node e r h (caller :: c)) nodes, Return caller (members e) :: tasks)
  end.

(** Performs up to 2^depth tasks. *)
Fixpoint search (depth : nat) (now : table node * list task) : table node * list task :=
  match now, depth with
  | (_, []), _ => now
  | (nodes, job :: tasks), 0 => perform job nodes tasks
  | _, S depth => search depth (search depth now)
  end.

Definition proves : bool :=
  let (nodes, _) := search 40 (Only 1 (Node Empty Empty [] [1%positive]), [Exit 1 [tag 0 1]]) in
  closed nodes (exits (get no_node 1 nodes)).

End Far.

(** A scan that goes rightward reads the left half of the tape. *)
Definition check_far (m : machine) (scan : direction) (dfa : list text) : bool :=
  proves (match scan with Rightward => m | Leftward => mirror m end) (automaton_of (rows_in dfa)).

Theorem far_sound m scan dfa : check_far m scan dfa = true -> runs_for_ever m.
Proof.
  unfold check_far, proves. destruct (search _ _ 40 _) as [nodes unused]. intro passed.
  apply closed_runs in passed. destruct scan; auto using Mirror.runs.
Qed.
