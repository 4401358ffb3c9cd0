
(** * Weighted automata, after Iijil

    An automaton reads each half of the tape. A class is a machine state, the symbol
    under the head, and a state of each automaton. Each of several weightings gives
    every edge an integer, and every listed class an interval. The run stays in the
    listed classes, with the weight of both halves in each interval of its class. *)

Local Open Scope Z_scope.

(** None is no bound. *)
Definition interval := (option Z * option Z)%type.

Definition at_most (x y : option Z) : Prop := match x, y with Some x, Some y => x <= y | _, _ => True end.

Definition holds (i : interval) (w : Z) : Prop := at_most (fst i) (Some w) /\ at_most (Some w) (snd i).

Definition exactly (w : Z) : interval := (Some w, Some w).

Definition sum (i j : interval) : interval :=
  let add x y := match x, y with Some x, Some y => Some (x + y) | _, _ => None end in
  (add (fst i) (fst j), add (snd i) (snd j)).

Definition overlap (i j : interval) : interval :=
  let tighter pick x y := match x, y with Some x, Some y => Some (pick x y) | None, z | z, None => z end in
  (tighter Z.max (fst i) (fst j), tighter Z.min (snd i) (snd j)).

Definition is_empty (i : interval) : bool := match i with (Some low, Some high) => high <? low | _ => false end.

Definition inside (i j : interval) : bool :=
  match fst j, fst i with None, _ => true | Some x, Some y => x <=? y | _, _ => false end &&
  match snd j, snd i with None, _ => true | Some x, Some y => y <=? x | _, _ => false end.

Lemma exactly_holds w : holds (exactly w) w.
Proof. split; simpl; lia. Qed.

Lemma sum_holds i j v w : holds i v -> holds j w -> holds (sum i j) (v + w).
Proof. destruct i as [[] []], j as [[] []]; unfold holds; simpl; lia. Qed.

Lemma overlap_holds i j w : holds i w -> holds j w -> holds (overlap i j) w.
Proof. destruct i as [[] []], j as [[] []]; unfold holds; simpl; lia. Qed.

Lemma not_empty i w : holds i w -> is_empty i = false.
Proof. destruct i as [[] []]; unfold holds; simpl; rewrite ?Z.ltb_ge; auto; lia. Qed.

Lemma inside_holds i j w : inside i j = true -> holds i w -> holds j w.
Proof.
  unfold inside. rewrite andb_true_iff.
  destruct i as [[] []], j as [[] []]; unfold holds; simpl; rewrite ?Z.leb_le; intuition (discriminate || lia).
Qed.

(** An automaton with the weights of each edge, and for each state the intervals
    in which the weight of a half that ends there lies. Lists go by weighting. *)
Record side := Side { reader : automaton; weights : table (list Z); ranges : table (list interval) }.

Definition pick (n : nat) (intervals : list interval) : interval := nth n intervals (None, None).

Definition weight (s : side) (n : nat) (edge : positive) : Z := nth n (get [] edge (weights s)) 0.

Definition range (s : side) (n : nat) (q : positive) : interval := pick n (get [] q (ranges s)).

Definition total (s : side) (n : nat) (edges : list positive) : Z := fold_right (fun e w => weight s n e + w) 0 edges.

Section Weighted.
Variables (m : machine) (weightings : list nat).

Definition each (test : nat -> bool) : bool := forallb test weightings.

Lemma each_one test n : each test = true -> In n weightings -> test n = true.
Proof. unfold each. rewrite forallb_forall. auto. Qed.

Definition side_holds (s : side) : bool :=
  ignores_blanks (reader s) && each (fun n => (weight s n (tag 0 1) =? 0) && inside (exactly 0) (range s n 1)) &&
  all (fun q => every (fun edge => each (fun n =>
    inside (sum (exactly (weight s n edge)) (range s n (snd (untag edge)))) (range s n q)))) (sources (reader s)).

Lemma in_range s half edges q n :
  side_holds s = true -> reads (reader s) half edges q -> In n weightings -> holds (range s n q) (total s n edges).
Proof.
  unfold side_holds. rewrite !andb_true_iff. intros [[_ first] kept] read listed.
  induction read as [| half edges p b q read IH edge].
  - apply (each_one _ n), andb_true_iff in first as [_ first]; eauto using inside_holds, exactly_holds.
  - unfold into, get in edge. destruct (find q (sources (reader s))) eqn:found; [| discriminate].
    apply (all_found _ _ _ _ kept), (fun passed => every_has _ _ _ passed edge), (each_one _ n) in found; [| exact listed].
    rewrite untag_tag in found. apply (inside_holds _ _ _ found), sum_holds; auto using exactly_holds.
Qed.

Definition all_hold (intervals : list interval) (w : nat -> Z) : Prop :=
  forall n, In n weightings -> holds (pick n intervals) (w n).

(** A step pushes w on the half behind the head, and pops a symbol from the half
    ahead. [class] gives the intervals for that symbol and the two new states. *)
Definition steps_within (back ahead : side) (p q : positive) (w : nat) (now : list interval)
    (class : nat -> positive -> positive -> option (list interval)) : bool :=
  let pushed := get 1%positive (tag w p) (target (reader back)) in
  has (tag w p) (into (reader back) pushed) &&
  every (fun edge =>
    let (r, popped) := untag edge in
    let later n := overlap (sum (pick n now) (exactly (weight back n (tag w p) - weight ahead n edge)))
      (sum (range back n pushed) (range ahead n popped)) in
    if existsb (fun n => is_empty (later n)) weightings then true
    else match class r pushed popped with
      | Some intervals => each (fun n => inside (later n) (pick n intervals))
      | None => false
      end) (into (reader ahead) q).

Lemma one_step back ahead p q w now class backs aheads back_edges ahead_edges :
  side_holds back = true -> side_holds ahead = true -> steps_within back ahead p q w now class = true ->
  reads (reader back) backs back_edges p -> reads (reader ahead) aheads ahead_edges q ->
  all_hold now (fun n => total back n back_edges + total ahead n ahead_edges) ->
  exists pushed popped more fewer intervals,
    reads (reader back) (w :: backs) more pushed /\ reads (reader ahead) (tl aheads) fewer popped /\
    class (hd 0%nat aheads) pushed popped = Some intervals /\
    all_hold intervals (fun n => total back n more + total ahead n fewer).
Proof.
  unfold steps_within. set (pushed := get _ _ _). rewrite andb_true_iff.
  intros back_holds ahead_holds [push pops] read_back read_ahead held.
  pose proof ahead_holds as parts. unfold side_holds in parts. rewrite !andb_true_iff in parts. destruct parts as [[blanks light] _].
  destruct (reads_less _ _ _ _ blanks read_ahead) as (popped & shorter & edge & named).
  pose proof (reads_more _ _ _ _ _ _ read_back push) as longer.
  apply (every_has _ _ _ pops) in edge. rewrite untag_tag, <- named in edge.
  set (later := fun n => overlap (sum (pick n now) (exactly (weight back n (tag w p) - weight ahead n (hd (tag 0 1) ahead_edges))))
    (sum (range back n pushed) (range ahead n popped))).
  assert (true_later : forall n, In n weightings ->
    holds (later n) (total back n (tag w p :: back_edges) + total ahead n (tl ahead_edges))).
  { intros n listed. apply overlap_holds; [| eauto using sum_holds, in_range].
    apply (each_one _ n), andb_true_iff, proj1, Z.eqb_eq in light; [| exact listed].
    replace (_ + _) with (total back n back_edges + total ahead n ahead_edges +
      (weight back n (tag w p) - weight ahead n (hd (tag 0 1) ahead_edges))).
    - apply sum_holds; [exact (held n listed) | apply exactly_holds].
    - destruct ahead_edges; cbn [total fold_right hd tl]; fold (total back n back_edges); lia. }
  destruct (existsb _ weightings) eqn:never.
  { apply existsb_exists in never as (n & listed & empty).
    apply true_later, not_empty in listed. unfold later in listed. congruence. }
  destruct (class _ pushed popped) as [intervals |] eqn:found; [| discriminate].
  exists pushed, popped, (tag w p :: back_edges), (tl ahead_edges), intervals.
  repeat (split; [assumption |]). intros n listed.
  exact (inside_holds _ _ _ (each_one _ n edge listed) (true_later n listed)).
Qed.

(** The classes are kept by [tag r (tag f left state)], and then by right state. *)
Variables (lefts rights : side) (classes : table (table (list interval))).

Definition class_of (f r : nat) (p q : positive) : option (list interval) := find q (get Empty (tag r (tag f p)) classes).

Definition class_holds (key q : positive) (now : list interval) : bool :=
  match rule_at m key with
  | (None, _) => false
  | (Some (Rule w Rightward t), p) => steps_within lefts rights p q w now (class_of t)
  | (Some (Rule w Leftward t), p) => steps_within rights lefts q p w now (fun r q p => class_of t r p q)
  end.

Definition classes_hold : bool :=
  side_holds lefts && side_holds rights && all (fun key => all (class_holds key)) classes &&
  match class_of 0 0 1 1 with Some first => each (fun n => inside (exactly 0) (pick n first)) | None => false end.

Lemma classes_run : classes_hold = true -> runs_for_ever m.
Proof.
  unfold classes_hold. rewrite !andb_true_iff. intros [[[left_holds right_holds] kept] first].
  apply by_invariant with (P := fun c => exists p q ps qs now,
    reads (reader lefts) (on_left c) ps p /\ reads (reader rights) (on_right c) qs q /\
    class_of (state c) (under_head c) p q = Some now /\ all_hold now (fun n => total lefts n ps + total rights n qs)).
  { destruct (class_of 0 0 1 1) as [now |] eqn:found; [| discriminate].
    exists 1%positive, 1%positive, [], [], now. repeat (split; [assumption || constructor |]).
    intros n listed. exact (inside_holds _ _ _ (each_one _ n first listed) (exactly_holds 0)). }
  intros [f ls r rs] (p & q & ps & qs & now & read_left & read_right & found & held).
  unfold step, class_of, get in *. cbn [state under_head on_left on_right] in *.
  destruct (find (tag r (tag f p)) classes) as [inner |] eqn:outer; [| discriminate].
  apply (all_found _ _ _ _ (all_found _ _ _ _ kept outer)) in found.
  unfold class_holds, rule_at in found. rewrite !untag_tag in found.
  destruct (m f r) as [[w [] t] |]; [| | discriminate]; (eexists; split; [reflexivity |]).
  - destruct (one_step _ _ _ _ _ _ _ _ _ _ _ right_holds left_holds found read_right read_left)
      as (q' & p' & qs' & ps' & later & ? & ? & ? & kept_on).
    { intros n listed. rewrite Z.add_comm. auto. }
    exists p', q', ps', qs', later. repeat (split; [assumption |]). intros n listed. rewrite Z.add_comm. auto.
  - exact (one_step _ _ _ _ _ _ _ _ _ _ _ left_holds right_holds found read_left read_right held).
Qed.

End Weighted.

(** ** The certificate

    A side has three lists of rows, each with a row for every state: the targets
    by symbol; the weights, symbol by symbol; and the ranges. A class is a row of
    its state, its symbol, its left and right states, and its intervals. An
    interval is two bounds, and there is one for each weighting. *)

Fixpoint intervals_of (r : row) : list interval :=
  match r with low :: high :: rest => (low, high) :: intervals_of rest | _ => [] end.

Definition by_state {A} (add : positive -> row -> table A -> table A) (rows : list text) : table A :=
  snd (fold_left (fun '(q, t) r => (Pos.succ q, add q r t)) (rows_in rows) (1%positive, Empty)).

Definition side_of (count : nat) (dfa weights ranges : list text) : side :=
  let add_weights p r t := fold_left (fun t b => put (tag b p) (map number (firstn count (skipn (b * count) r))) t)
    (seq 0 (length r / count)) t in
  Side (automaton_of (rows_in dfa)) (by_state add_weights weights) (by_state (fun q r => put q (intervals_of r)) ranges).

Definition add_class (classes : table (table (list interval))) (r : row) : table (table (list interval)) :=
  match r with
  | f :: b :: p :: q :: bounds =>
    let key := tag (Z.to_nat (number b)) (tag (Z.to_nat (number f)) (key_of p)) in
    put key (put (key_of q) (intervals_of bounds) (get Empty key classes)) classes
  | _ => classes
  end.

Definition check_weighted (m : machine) (count : nat)
    (left_dfa left_weights left_ranges right_dfa right_weights right_ranges classes : list text) : bool :=
  classes_hold m (seq 0 count) (side_of count left_dfa left_weights left_ranges)
    (side_of count right_dfa right_weights right_ranges) (fold_left add_class (rows_in classes) Empty).

Theorem weighted_sound m count a b c d e f g : check_weighted m count a b c d e f g = true -> runs_for_ever m.
Proof. apply classes_run. Qed.

Local Close Scope Z_scope.
