
(** * Cyclers, translated cyclers and bouncers

    A formula tape has cells, and words that may be repeated any number of times.
    If the machine turns a formula into a special case of itself, it does so for
    ever. A cycler's formula has no such word, and a translated cycler's has one,
    which it leaves behind. The theory of bouncers is savask's. *)

Module Formulas.
Import Rules.

Inductive item := Cell (symbol : nat) | Repeater (word : list nat).

(** Items and words are listed from the head outwards. *)
Fixpoint matches (items : list item) (cells : list nat) : Prop :=
  match items with
  | [] => cells = []
  | Cell r :: items => exists rest, cells = r :: rest /\ matches items rest
  | Repeater w :: items => exists n rest, cells = Nat.iter n (app w) rest /\ matches items rest
  end.

Record formula := Formula { at_state : nat; towards : direction; front : list item; back : list item }.

Definition fits (p : formula) (s : spot) : Prop :=
  at_state p = spot_state s /\ towards p = spot_facing s /\ matches (front p) (spot_ahead s) /\ matches (back p) (spot_behind s).

Definition with_cells (cells : list nat) (items : list item) : list item := fold_right (fun r => cons (Cell r)) items cells.

Lemma with_cells_matches u items cells : matches items cells -> matches (with_cells u items) (u ++ cells).
Proof. intro. induction u; simpl; eauto. Qed.

(** Puts a repeater in front of some items, and moves it as far from the head as it will go. *)
Fixpoint sink (w : list nat) (items : list item) : list item :=
  match w, items with
  | x :: turned, Cell r :: rest => if x =? r then Cell r :: sink (turned ++ [x]) rest else Repeater w :: items
  | _, _ => Repeater w :: items
  end.

Lemma sink_matches items : forall w n cells, matches items cells -> matches (sink w items) (Nat.iter n (app w) cells).
Proof.
  induction items as [| [r | v] items IH]; intros [| x w] n cells known; try (exists n, cells; now split).
  cbn [sink]. destruct (Nat.eqb_spec x r) as [-> |]; [| exists n, cells; now split].
  destruct known as (rest & -> & known). exists (Nat.iter n (app (w ++ [r])) rest). split; [| now apply IH].
  induction n as [| n turn]; [reflexivity |]. simpl in turn |- *. now rewrite turn, <- app_assoc.
Qed.

(** Takes some cells off the front of some items. *)
Fixpoint strip (w : list nat) (items : list item) : option (list item) :=
  match w, items with
  | [], _ => Some items
  | x :: w, Cell r :: items => if x =? r then strip w items else None
  | _, _ => None
  end.

Lemma strip_matches w : forall items rest cells, strip w items = Some rest -> matches items cells ->
  exists others, cells = w ++ others /\ matches rest others.
Proof.
  induction w as [| x w IH]; intros items rest cells; simpl; [intros [= <-]; eauto |].
  destruct items as [| [r |] items]; try discriminate. destruct (Nat.eqb_spec x r) as [-> |]; [| discriminate].
  intros stripped (tail & -> & known). destruct (IH _ _ _ stripped known) as (others & -> & ?). eauto.
Qed.

(** Takes off one copy of a word, or its repeater. *)
Definition absorb (w : list nat) (items : list item) : option (list item) :=
  match items with
  | Repeater v :: rest => if same_block w v then Some rest else None
  | _ => strip w items
  end.

Lemma absorb_matches w items rest cells : absorb w items = Some rest -> matches items cells ->
  exists n others, cells = Nat.iter n (app w) others /\ matches rest others.
Proof.
  destruct items as [| [r | v] items]; try (intros stripped known; exists 1; exact (strip_matches _ _ _ _ stripped known)).
  simpl. destruct (same_block w v) eqn:same; [| discriminate]. apply same_block_eq in same as <-. now intros [= <-].
Qed.

(** Whether some items are a special case of others. *)
Fixpoint special (fuel : nat) (general items : list item) : bool :=
  match fuel, general, items with
  | _, [], [] => true
  | S fuel, Cell x :: general, Cell r :: items => if x =? r then special fuel general items else false
  | S fuel, Repeater w :: further, _ =>
    if match absorb w items with Some rest => special fuel general rest | None => false end
    then true else special fuel further items
  | _, _, _ => false
  end.

Lemma special_matches fuel : forall general items cells, special fuel general items = true -> matches items cells -> matches general cells.
Proof.
  induction fuel as [| fuel IH]; intros [| [x | w] general] items cells; try (now destruct items); cbn [special].
  - destruct items as [| [r |] items]; try discriminate. destruct (Nat.eqb_spec x r) as [-> |]; [| discriminate].
    intros passed (rest & -> & known). exists rest. eauto.
  - assert (none : special fuel general items = true -> matches items cells -> matches (Repeater w :: general) cells)
      by (exists 0, cells; eauto).
    destruct (absorb w items) as [rest |] eqn:absorbed; [| exact none].
    destruct (special fuel _ rest) eqn:passed; [| exact none].
    intros _ known. destruct (absorb_matches _ _ _ _ absorbed known) as (n & others & -> & left).
    destruct (IH _ _ _ passed left) as (k & far & -> & ?). exists (n + k), far. split; [| assumption].
    clear. induction n; simpl; congruence.
Qed.

Definition includes (p q : formula) : bool :=
  let half side := special (length (side p) + length (side q)) (side p) (side q) in
  (at_state p =? at_state q) && agree (towards p) (towards q) && half front && half back.

Lemma includes_fits p q s : includes p q = true -> fits q s -> fits p s.
Proof.
  unfold includes, fits. rewrite !andb_true_iff, Nat.eqb_eq. intros [[[-> turned] ?] ?] (? & <- & ? & ?).
  repeat split; eauto using special_matches. now destruct (towards p), (towards q).
Qed.

Section Machine.
Variable m : machine.

(** Whether the machine has taken a step, and where it has come to; or None if it is stuck. *)
Definition result := option (bool * formula).

Definition sound (p : formula) (r : result) : Prop :=
  match r with Some (moved, q) => forall s, fits p s -> exists t, fits q t /\ leads m moved s t | None => True end.

Definition read (f : nat) (d : direction) (r : nat) (a b : list item) : result :=
  match m f r with
  | Some (Rule w e t) => Some (true, if agree d e then Formula t e a (Cell w :: b) else Formula t e b (Cell w :: a))
  | None => None
  end.

(** Crosses the repeater w, if the machine turns u>w into vu> for as few cells u as it needs. *)
Fixpoint shift (f : nat) (d : direction) (w u : list nat) (a b : list item) : option formula :=
  match cross m crossing (Spot f d w u), b with
  | Some (Spot g e [] written), _ =>
    let v := skipn (length u) written in
    if agree d e
    then if (f =? g) && same_block written (u ++ v) then Some (Formula f d a (with_cells u (sink v b))) else None
    else match b with Cell r :: b => shift f d w (u ++ [r]) a b | _ => None end
  | _, _ => None
  end.

Lemma shift_sound f d w a b : forall u q n ahead behind, shift f d w u a b = Some q -> matches a ahead -> matches b behind ->
  exists t, fits q t /\ leads m false (Spot f d (Nat.iter n (app w) ahead) (u ++ behind)) t.
Proof.
  induction b as [| i b IH]; intros u q n ahead behind; cbn [shift];
    (destruct (cross _ _ _) as [[g e [|] written] |] eqn:crossed; try discriminate); generalize (skipn (length u) written); intro v;
    (destruct (agree d e) eqn:onward; [destruct (_ && _) eqn:test |]); try discriminate.
  3: { destruct i as [r |]; [| discriminate]. intros shifted known (rest & -> & others).
       specialize (IH _ _ n _ _ shifted known others). now rewrite <- app_assoc in IH. }
  all: rewrite andb_true_iff, Nat.eqb_eq in test; destruct test as [<- ->%same_block_eq];
    replace e with d in crossed by (now destruct d, e); intros [= <-] aheads behinds;
    apply (shift_copies m _ _ _ _ _ (Z.of_nat n)) with (a := ahead) (b := behind) in crossed; unfold copies in crossed;
    rewrite Nat2Z.id in crossed; (eexists; split; [| exact crossed]); repeat split; try assumption;
    apply with_cells_matches; exact (sink_matches _ v n _ behinds).
Qed.

Definition macro_step (r : result) : result :=
  match r with
  | Some (moved, Formula f d [] b) => read f d 0 [] b
  | Some (moved, Formula f d (Cell r :: a) b) => read f d r a b
  | Some (moved, Formula f d (Repeater w :: a) b) => option_map (pair moved) (shift f d w [] a b)
  | None => None
  end.

Lemma macro_step_sound p r : sound p r -> sound p (macro_step r).
Proof.
  destruct r as [[moved [f d a b]] |]; [| auto]. intro so_far.
  assert (reading : forall r rest, (forall cells, matches a cells -> hd 0 cells = r /\ matches rest (tl cells)) ->
    sound p (read f d r rest b)).
  { intros r rest first. unfold read. destruct (m f r) as [[w e t] |] eqn:rule; [| exact I].
    intros s ([g c ahead behind] & (state & facing & [top ?]%first & ?) & led)%so_far. simpl in *. subst g c.
    eexists. split; [| rewrite <- (orb_true_r moved); eapply leads_trans, advance_leads; [exact led | simpl; now rewrite top, rule]].
    destruct (agree d e); repeat split; simpl; eauto. }
  destruct a as [| [r | w] a]; [apply reading; now intros ? -> | apply reading; now intros ? (? & -> & ?) |].
  cbn [macro_step]. destruct (shift _ _ _ _ _ _) as [q |] eqn:shifted; [| exact I].
  intros s ([g c ahead behind] & (state & facing & (n & rest & spelled & aheads) & behinds) & led)%so_far. simpl in *. subst.
  destruct (shift_sound _ _ _ _ _ _ _ n _ _ shifted aheads behinds) as (t & ? & more).
  exists t. split; [assumption |]. rewrite <- (orb_false_r moved). exact (leads_trans _ _ _ _ _ _ led more).
Qed.

Definition run (steps : N) (p : formula) : result := N.iter steps macro_step (Some (false, p)).

Lemma run_sound steps p : sound p (run steps p).
Proof. unfold run. apply N.iter_invariant; [apply macro_step_sound |]. intros s ?. exists s. auto using leads_refl. Qed.

Definition blank := Formula 0 Rightward [] [].

(** The run comes to a case of the formula that is guessed from there, which then comes to a case of itself. *)
Definition check (guess : formula -> formula) (start period : N) : bool :=
  match run start blank with
  | Some (_, first) =>
    let p := guess first in
    match run period p with Some (true, q) => includes p first && includes p q | _ => false end
  | None => false
  end.

Lemma check_sound guess start period : check guess start period = true -> runs_for_ever m.
Proof.
  unfold check. pose proof (run_sound start blank) as enters. destruct (run start blank) as [[moved first] |]; [| discriminate].
  pose proof (run_sound period (guess first)) as again. destruct (run period _) as [[[] q] |]; try discriminate.
  rewrite andb_true_iff. intros [at_first at_last].
  assert (on : forall n s, fits (guess first) s -> lasts m n s).
  { induction n as [| n IH]; [easy |]. intros s (t & ? & led)%again. apply led, IH. eauto using includes_fits. }
  destruct (enters (Spot 0 Rightward [] [])) as (s & ? & led%leads_weakly); [now repeat split |].
  apply lasts_for_ever. intro n. apply led, on. eauto using includes_fits.
Qed.

(** ** Guessing the formula. Nothing is proved of this. *)

Definition symbol_in (i : item) : nat := match i with Cell r => r | _ => 0 end.

(** Marks as a repeater what a period has added to a half, as far from the head as it can be. *)
Fixpoint grown (before after : list item) : list item :=
  let here (_ : unit) := Repeater (map symbol_in (firstn (length after - length before) after)) :: before in
  match before, after with
  | [], [] => []
  | Cell x :: b, Cell y :: a => if x =? y then Cell x :: grown b a else here tt
  | _, _ => here tt
  end.

Definition with_trail (period : N) (p : formula) : formula :=
  match run period p with Some (_, q) => Formula (at_state p) (towards p) (front p) (grown (back p) (back q)) | None => p end.

(** A half is written from its far end to the head, with a star on each side of a repeater. *)
Fixpoint items_of (t : text) (word : option (list nat)) (items : list item) : list item :=
  let cell t r := match word with Some w => items_of t (Some (r :: w)) items | None => items_of t None (Cell r :: items) end in
  match t with
  | T0 t => cell t 0 | T1 t => cell t 1 | T2 t => cell t 2 | T3 t => cell t 3 | T4 t => cell t 4
  | T5 t => cell t 5 | T6 t => cell t 6 | T7 t => cell t 7 | T8 t => cell t 8 | T9 t => cell t 9
  | Star t => match word with Some w => items_of t None (sink w items) | None => items_of t (Some []) items end
  | Minus t | Semicolon t | Space t => items_of t word items
  | Ended => items
  end.

Definition as_written (behind : list text) (p : formula) : formula :=
  Formula (at_state p) (towards p) [] (fold_left (fun items t => items_of t None items) behind []).

Theorem cycler_sound start period : check (with_trail period) start period = true -> runs_for_ever m.
Proof. apply check_sound. Qed.

Theorem bouncer_sound behind start period : check (as_written behind) start period = true -> runs_for_ever m.
Proof. apply check_sound. Qed.

End Machine.
End Formulas.
