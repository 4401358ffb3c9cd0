
(** * Rules by induction, after Marxen, Buntrock, the Ligockis and mxdys

    A tape is written as runs of blocks, whose counts are linear in some variables.
    A rule takes one such tape to another, for all values of the variables from 0
    up, and is proved by running the machine on it. The run then comes to a halt, or to a
    last rule that takes a step, and always leaves a tape that it applies to again. *)

Module Rules.

(** ** Spots

    In a spot the head faces one half of the tape, and is on its first cell. *)

Record spot := Spot { spot_state : nat; spot_facing : direction; spot_ahead : list nat; spot_behind : list nat }.

Definition opposite (d : direction) : direction := if d then Rightward else Leftward.

Definition agree (d e : direction) : bool := match d, e with Leftward, Leftward | Rightward, Rightward => true | _, _ => false end.

(** Two halves are alike if they differ only in blanks at the far end. *)
Definition alike (a b : list nat) : Prop := forall i, nth i a 0 = nth i b 0.

Lemma alike_refl a : alike a a.
Proof. now intro. Qed.

Lemma alike_sym a b : alike a b -> alike b a.
Proof. now intros same i. Qed.

Lemma alike_trans a b c : alike a b -> alike b c -> alike a c.
Proof. intros one two i. now rewrite one. Qed.

Lemma alike_app front a b : alike a b -> alike (front ++ a) (front ++ b).
Proof. intro same. induction front as [| r front IH]; [exact same |]. intros [| i]; [reflexivity | apply IH]. Qed.

Lemma alike_tl a b : alike a b -> alike (tl a) (tl b).
Proof. intros same i. specialize (same (S i)). now destruct a, b, i. Qed.

Definition blanks (cells : list nat) : bool := forallb (Nat.eqb 0) cells.

Lemma alike_blanks cells : blanks cells = true -> alike cells [].
Proof.
  induction cells as [| [| r] cells IH]; [intro; apply alike_refl | | discriminate].
  intros rest [| i]; [reflexivity |]. simpl. rewrite (IH rest). now destruct i.
Qed.

Section Machine.
Variable m : machine.

Definition advance (s : spot) : option spot :=
  let (f, d, ahead, behind) := s in
  match m f (hd 0 ahead) with
  | Some (Rule w e t) => Some (if agree d e then Spot t e (tl ahead) (w :: behind) else Spot t e behind (w :: tl ahead))
  | None => None
  end.

Fixpoint lasts (n : nat) (s : spot) : Prop :=
  match n, advance s with 0, _ => True | S n, Some t => lasts n t | _, None => False end.

Definition shown (s : spot) : configuration :=
  let (f, d, a, b) := s in if d then Configuration f (tl a) (hd 0 a) b else Configuration f b (hd 0 a) (tl a).

Lemma step_shown s : step m (shown s) = option_map shown (advance s).
Proof. destruct s as [f [] a b]; unfold step; simpl; now destruct (m f (hd 0 a)) as [[w [] g] |]. Qed.

Lemma lasts_for_ever : (forall n, lasts n (Spot 0 Rightward [] [])) -> runs_for_ever m.
Proof.
  intro first. apply by_invariant with (P := fun c => exists s, c = shown s /\ forall n, lasts n s).
  { now exists (Spot 0 Rightward [] []). }
  intros c (s & -> & on). pose proof (on 1) as once. assert (rest := fun n => on (S n)). simpl in once, rest.
  rewrite step_shown. destruct (advance s) as [t |]; [| contradiction].
  exists (shown t). split; [reflexivity | now exists t].
Qed.

Definition stops (s : spot) : Prop := exists n, ~ lasts n s.

Lemma stops_at_last : stops (Spot 0 Rightward [] []) -> comes_to_a_halt m.
Proof.
  intros (n & short).
  enough (general : forall s k, ~ lasts n s -> after m k = Some (shown s) -> comes_to_a_halt m) by now apply (general _ 0 short).
  clear short. induction n as [| n IH]; intros s k short here; [now elim short |].
  assert (later : after m (S k) = option_map shown (advance s)) by (cbn [after]; now rewrite here, step_shown).
  simpl in short. destruct (advance s) as [t |]; [exact (IH t _ short later) | now exists (S k)].
Qed.

Lemma lasts_less n s : lasts (S n) s -> lasts n s.
Proof. revert s. induction n as [| n IH]; intro s; simpl; [auto |]. destruct (advance s); [apply IH | auto]. Qed.

(** If t lasts some steps then so does s, and one more if it has moved. If t stops then so does s. *)
Definition leads (moved : bool) (s t : spot) : Prop :=
  (forall n, lasts n t -> lasts (if moved then S n else n) s) /\ (stops t -> stops s).

Lemma leads_refl s : leads false s s.
Proof. now split. Qed.

Lemma leads_weakly moved s t : leads moved s t -> leads false s t.
Proof. intros [led ends]. split; [| exact ends]. intros n on. destruct moved; [apply lasts_less |]; now apply led. Qed.

Lemma leads_trans p q s t u : leads p s t -> leads q t u -> leads (p || q) s u.
Proof.
  intros one two. split; [| intro; now apply one, two]. intros n on.
  destruct p; [| exact (proj1 one _ (proj1 two n on))].
  exact (proj1 one n (proj1 (leads_weakly _ _ _ two) n on)).
Qed.

Lemma advance_leads s t : advance s = Some t -> leads true s t.
Proof. intro moved. split; [intro n | intros (n & ?); exists (S n)]; simpl; now rewrite moved. Qed.

Lemma lasts_alike n : forall f d a b a' b', alike a a' -> alike b b' -> lasts n (Spot f d a b) -> lasts n (Spot f d a' b').
Proof.
  induction n as [| n IH]; intros f d a b a' b' aheads behinds; [auto |]. simpl.
  replace (hd 0 a') with (hd 0 a) by (specialize (aheads 0); now destruct a, a').
  destruct (m f (hd 0 a)) as [[w e t] |]; [| auto].
  destruct (agree d e); apply IH; auto using alike_tl; apply (alike_app [w]); auto using alike_tl.
Qed.

Lemma stops_alike f d a b a' b' : alike a a' -> alike b b' -> stops (Spot f d a' b') -> stops (Spot f d a b).
Proof. intros ? ? (n & short). exists n. contradict short. now apply (lasts_alike _ _ _ a b). Qed.

Lemma leads_alike moved f d a b a' b' g e c k c' k' :
  alike a a' -> alike b b' -> alike c c' -> alike k k' ->
  leads moved (Spot f d a' b') (Spot g e c' k') -> leads moved (Spot f d a b) (Spot g e c k).
Proof.
  intros ? ? ? ? [led ends]. split.
  - intros n on. apply (lasts_alike _ _ _ a' b'); auto using alike_sym. apply led. now apply (lasts_alike _ _ _ c k).
  - intro. apply (stops_alike _ _ _ _ a' b'), ends, (stops_alike _ _ _ _ c k); auto using alike_sym.
Qed.

(** Runs the machine, for up to 2^depth steps, until it leaves the cells of a spot. *)
Fixpoint cross (depth : nat) (s : spot) : option spot :=
  match spot_ahead s, depth with
  | [], _ => Some s
  | _, 0 => advance s
  | _, S depth => match cross depth s with Some t => cross depth t | None => None end
  end.

(** A spot with more tape on each side. *)
Definition extend (ends : direction -> list nat) (s : spot) : spot :=
  let (f, d, ahead, behind) := s in Spot f d (ahead ++ ends d) (behind ++ ends (opposite d)).

Definition has_cells (s : spot) : bool := match spot_ahead s with [] => false | _ => true end.

Lemma cross_leads ends depth : forall s t, cross depth s = Some t -> leads (has_cells s) (extend ends s) (extend ends t).
Proof.
  induction depth as [| depth IH]; intros [f d [| r a] b] t; cbn [cross spot_ahead]; try (intros [= <-]; apply leads_refl).
  - intro moved. apply advance_leads. simpl in moved |- *. destruct (m f r) as [[w e g] |]; [| discriminate].
    injection moved as <-. now destruct d, e.
  - destruct (cross depth _) as [u |] eqn:half; [| discriminate].
    intro rest. exact (leads_trans _ _ _ _ _ (IH _ _ half) (IH _ _ rest)).
Qed.

Lemma cross_stops ends depth : forall s, cross depth s = None -> stops (extend ends s).
Proof.
  induction depth as [| depth IH]; intros [f d [| r a] b]; cbn [cross spot_ahead]; try discriminate.
  - intro stuck. exists 1. simpl in stuck |- *. now destruct (m f r) as [[w e g] |].
  - destruct (cross depth _) as [u |] eqn:half; intro rest; [apply (cross_leads ends _ _ _ half) |]; now apply IH.
Qed.

End Machine.

(** ** Counts

    A count lists its constant, and then its multiple of each variable. *)

Local Open Scope Z_scope.

Definition count := list Z.

Fixpoint dot (c xs : list Z) : Z := match c, xs with k :: c, x :: xs => k * x + dot c xs | _, _ => 0 end.

Definition value (xs : list Z) (c : count) : Z := dot c (1 :: xs).

(** c + k·d. *)
Fixpoint plus (c : count) (k : Z) (d : count) : count :=
  match d with [] => c | y :: d => hd 0 c + k * y :: plus (tl c) k d end.

Lemma dot_plus d : forall c k xs, dot (plus c k d) xs = dot c xs + k * dot d xs.
Proof. induction d as [| y d IH]; intros [| z c] k [| x xs]; simpl; rewrite ?IH; simpl; lia. Qed.

Lemma value_plus xs c k d : value xs (plus c k d) = value xs c + k * value xs d.
Proof. apply dot_plus. Qed.

Lemma value_constant xs k : value xs [k] = k.
Proof. unfold value; simpl; lia. Qed.

Definition is_zero (c : count) : bool := forallb (Z.eqb 0) c.

Lemma value_zero xs c : is_zero c = true -> value xs c = 0.
Proof.
  unfold value. generalize (1 :: xs).
  induction c as [| [] c IH]; intros [| y ys]; simpl; auto; discriminate.
Qed.

Definition natural (xs : list Z) : Prop := Forall (Z.le 0) xs.

Definition never_negative (c : count) : bool := forallb (Z.leb 0) c.

Lemma value_natural xs c : natural xs -> never_negative c = true -> 0 <= value xs c.
Proof.
  intro known. assert (all : natural (1 :: xs)) by now constructor. unfold value. revert c.
  induction all as [| y ys ? ? IH]; intros [| k c]; simpl; try lia.
  rewrite andb_true_iff, Z.leb_le. intros [? rest]. specialize (IH c rest). nia.
Qed.

Lemma values_natural xs cs : natural xs -> forallb never_negative cs = true -> natural (map (value xs) cs).
Proof. rewrite forallb_forall. intros known each. apply Forall_map, Forall_forall. auto using value_natural. Qed.

Fixpoint combination (c : count) (ds : list count) : count :=
  match c, ds with k :: c, d :: ds => plus (combination c ds) k d | _, _ => [] end.

(** Puts a count in place of each variable. *)
Definition substitute (ds : list count) (c : count) : count := combination c ([1] :: ds).

Lemma value_substitute xs ds c : value xs (substitute ds c) = value (map (value xs) ds) c.
Proof.
  assert (general : forall c ds, value xs (combination c ds) = dot c (map (value xs) ds)).
  { clear. induction c as [| k c IH]; intros [| d ds]; try reflexivity. simpl. rewrite value_plus, IH. lia. }
  unfold substitute. rewrite general. cbn [map]. now rewrite value_constant.
Qed.

(** ** Tapes

    Runs, and the cells of their blocks, are listed from the head outwards. Past
    the runs a half is blank, or else may be anything. *)

Record half := Half { runs : list (list nat * count); ends_blank : bool }.

Record tape := Tape { in_state : nat; facing : direction; ahead : half; behind : half }.

Definition copies (block : list nat) (n : Z) (rest : list nat) : list nat := Nat.iter (Z.to_nat n) (app block) rest.

Lemma copies_add block i j rest : 0 <= i -> 0 <= j -> copies block (i + j) rest = copies block i (copies block j rest).
Proof. intros. unfold copies. rewrite Z2Nat.inj_add by assumption. induction (Z.to_nat i); simpl; congruence. Qed.

Lemma copies_alike block n a b : alike a b -> alike (copies block n a) (copies block n b).
Proof. intro. unfold copies. induction (Z.to_nat n); simpl; auto using alike_app. Qed.

Definition spell (xs : list Z) (h : half) (beyond : list nat) : list nat :=
  fold_right (fun '(block, c) => copies block (value xs c)) (if ends_blank h then [] else beyond) (runs h).

Definition meaning (xs : list Z) (ends : direction -> list nat) (t : tape) : spot :=
  let (f, d, a, b) := t in Spot f d (spell xs a (ends d)) (spell xs b (ends (opposite d))).

Definition same_block (a b : list nat) : bool := if list_eq_dec Nat.eq_dec a b then true else false.

Lemma same_block_eq a b : same_block a b = true -> a = b.
Proof. unfold same_block. now destruct (list_eq_dec _ a b). Qed.

Fixpoint same_runs (a b : list (list nat * count)) : bool :=
  match a, b with
  | [], [] => true
  | (u, c) :: a, (v, d) :: b => same_block u v && is_zero (plus c (-1) d) && same_runs a b
  | _, _ => false
  end.

Definition same_half (a b : half) : bool := eqb (ends_blank a) (ends_blank b) && same_runs (runs a) (runs b).

Definition same_tape (s t : tape) : bool :=
  (in_state s =? in_state t)%nat && agree (facing s) (facing t) && same_half (ahead s) (ahead t) && same_half (behind s) (behind t).

Lemma same_meaning xs ends s t : same_tape s t = true -> meaning xs ends s = meaning xs ends t.
Proof.
  assert (halves : forall a b beyond, same_half a b = true -> spell xs a beyond = spell xs b beyond).
  { intros [a p] [b q] beyond. unfold same_half, spell; simpl. rewrite andb_true_iff. intros [->%eqb_prop same]. revert b same.
    induction a as [| [u c] a IH]; intros [| [v d] b]; simpl; try easy.
    rewrite !andb_true_iff. intros [[->%same_block_eq zero%(value_zero xs)] rest].
    rewrite value_plus in zero. rewrite (IH b rest). f_equal. lia. }
  destruct s as [f d a b], t as [g e c k]. unfold same_tape; simpl. rewrite !andb_true_iff, Nat.eqb_eq.
  intros [[[-> turned] aheads] behinds]. destruct d, e; try discriminate; f_equal; auto.
Qed.

Definition add_run (block : list nat) (c : count) (h : half) : half := Half ((block, c) :: runs h) (ends_blank h).

(** [add_run], but joining equal neighbours, and dropping what is empty or part of the blank end. *)
Definition push (block : list nat) (c : count) (h : half) : half :=
  if is_zero c then h else
  match runs h with
  | [] => if ends_blank h && blanks block then h else add_run block c h
  | (other, d) :: rest =>
    if same_block block other && never_negative c && never_negative d
    then Half ((block, plus d 1 c) :: rest) (ends_blank h) else add_run block c h
  end.

Lemma push_spells xs block c h beyond : natural xs ->
  alike (spell xs (push block c h) beyond) (copies block (value xs c) (spell xs h beyond)).
Proof.
  intro known. unfold push. destruct (is_zero c) eqn:zero; [rewrite (value_zero xs c zero); apply alike_refl |].
  destruct h as [[| [other d] rest] blank]; cbn [runs ends_blank]; destruct (_ && _) eqn:test; try apply alike_refl.
  - apply andb_true_iff in test as [-> empty]. apply alike_sym. unfold spell, copies; simpl.
    induction (Z.to_nat _) as [| n IH]; [apply alike_refl |].
    apply (alike_trans _ (block ++ [])); [now apply alike_app | rewrite app_nil_r; now apply alike_blanks].
  - rewrite !andb_true_iff in test. destruct test as [[<-%same_block_eq ?] ?]. unfold spell; simpl.
    rewrite <- copies_add, value_plus by auto using value_natural. now replace (value xs d + _) with (value xs c + value xs d) by lia.
Qed.

(** Takes one block from the run nearest the head. *)
Definition pop (size : nat) (h : half) : option (list nat * half) :=
  match runs h with
  | [] => if ends_blank h then Some (repeat 0%nat size, h) else None
  | (block, c) :: rest =>
    let less := plus c (-1) [1] in
    if never_negative less then Some (block, Half (if is_zero less then rest else (block, less) :: rest) (ends_blank h)) else None
  end.

Lemma pop_spells xs size h block rest beyond : natural xs -> pop size h = Some (block, rest) ->
  alike (spell xs h beyond) (block ++ spell xs rest beyond).
Proof.
  intro known. unfold pop. destruct h as [[| [u c] others] blank]; cbn [runs ends_blank].
  - destruct blank; [| discriminate]. intros [= <- <-]. apply alike_sym, alike_blanks. unfold spell; simpl. now induction size.
  - assert (one_less : value xs c = 1 + value xs (plus c (-1) [1])) by (rewrite value_plus, value_constant; lia).
    revert one_less. generalize (plus c (-1) [1]). intros less one_less.
    destruct (never_negative less) eqn:enough; [| discriminate]. intros [= <- <-].
    unfold spell; cbn [runs ends_blank fold_right]. rewrite one_less, copies_add by (lia || auto using value_natural).
    destruct (is_zero less) eqn:zero; [rewrite (value_zero xs _ zero) |]; apply alike_refl.
Qed.

(** ** Patterns *)

Definition anything := Half [] false.

(** A pattern's half with counts for its variables, in front of the rest of a half. *)
Definition attach (add : list nat -> count -> half -> half) (ds : list count) (pattern rest : half) : half :=
  fold_right (fun '(block, c) => add block (substitute ds c)) (if ends_blank pattern then Half [] true else rest) (runs pattern).

Definition instance add (ds : list count) (rest : direction -> half) (pattern : tape) : tape :=
  let (f, d, a, b) := pattern in Tape f d (attach add ds a (rest d)) (attach add ds b (rest (opposite d))).

Definition ends_of xs (rest : direction -> half) (ends : direction -> list nat) (d : direction) : list nat := spell xs (rest d) (ends d).

Lemma attach_spells xs ds pattern rest beyond :
  spell xs (attach add_run ds pattern rest) beyond = spell (map (value xs) ds) pattern (spell xs rest beyond).
Proof.
  destruct pattern as [pieces blank]. induction pieces as [| [block c] pieces IH]; [now destruct blank |].
  exact (f_equal2 (copies block) (value_substitute xs ds c) IH).
Qed.

Lemma instance_means xs ends ds rest pattern :
  meaning xs ends (instance add_run ds rest pattern) = meaning (map (value xs) ds) (ends_of xs rest ends) pattern.
Proof. destruct pattern. simpl. now rewrite !attach_spells. Qed.

Lemma attach_tidily xs ds pattern rest beyond : natural xs ->
  alike (spell xs (attach push ds pattern rest) beyond) (spell xs (attach add_run ds pattern rest) beyond).
Proof.
  intro known. destruct pattern as [pieces blank]. induction pieces as [| [block c] pieces IH]; [apply alike_refl |].
  eapply alike_trans; [now apply push_spells | now apply copies_alike].
Qed.

(** What is left of a tape's halves past the runs of a pattern. *)
Definition rest_of (pattern t : tape) (d : direction) : half :=
  let side := if agree d (facing t) then ahead else behind in
  Half (skipn (length (runs (side pattern))) (runs (side t))) (ends_blank (side t)).

Fixpoint trimmed (c : count) : count := match c with k :: c => if is_zero (k :: c) then [] else k :: trimmed c | [] => [] end.

(** Guesses the counts that make a pattern fit a tape. Nothing is proved of it. *)
Definition solve (pattern t : tape) : list count :=
  let pairs side := combine (map (fun r => trimmed (snd r)) (runs (side pattern))) (map snd (runs (side t))) in
  let all := pairs ahead ++ pairs behind in
  fold_left (fun found size => found ++
    match List.find (fun p => length (fst p) =? size)%nat all with
    | Some (c, d) => [map (fun k => k / last c 1) (plus d (-1) (substitute found c))]
    | None => [[]]
    end) (seq 2 (list_max (map (fun p => length (fst p)) all) - 1)) [].

Definition fits (ds : list count) (pattern t : tape) : bool :=
  forallb never_negative ds && same_tape t (instance add_run ds (rest_of pattern t) pattern).

Lemma fits_means xs ends ds pattern t : natural xs -> fits ds pattern t = true ->
  natural (map (value xs) ds) /\ meaning xs ends t = meaning (map (value xs) ds) (ends_of xs (rest_of pattern t) ends) pattern.
Proof.
  unfold fits. rewrite andb_true_iff, <- instance_means. intros known [? ?]. auto using values_natural, same_meaning.
Qed.

(** ** Moves *)

Section Moves.
Variables (m : machine) (size : nat).

Definition reaches (moved : bool) (s t : tape) : Prop :=
  forall xs ends, natural xs -> leads m moved (meaning xs ends s) (meaning xs ends t).

(** Whether the machine has taken a step, and where it has come to; or None if a move was wrong. *)
Definition result := option (bool * tape).

Definition sound (s : tape) (r : result) : Prop := match r with Some (moved, t) => reaches moved s t | None => True end.

Definition and_then (go : tape -> result) (r : result) : result :=
  match r with
  | Some (p, t) => match go t with Some (q, u) => Some (p || q, u) | None => None end
  | None => None
  end.

Lemma and_then_sound go s r : (forall t, sound t (go t)) -> sound s r -> sound s (and_then go r).
Proof.
  intro each. destruct r as [[p t] |]; [| auto]. specialize (each t). simpl. destruct (go t) as [[q u] |]; [| auto].
  intros first xs ends known. eapply leads_trans; [apply first | apply each]; exact known.
Qed.

Definition crossing : nat := 34.

Definition ends_for (d : direction) (a b : list nat) (e : direction) : list nat := if agree d e then a else b.

(** Runs the machine through the block that it faces, or stays before one in which it halts. *)
Definition through_block (t : tape) : result :=
  let (f, d, a, b) := t in
  match pop size a with
  | Some (block, a) =>
    match cross m crossing (Spot f d block []) with
    | Some (Spot g e [] written) =>
      Some (has_cells (Spot f d block []), if agree d e then Tape g e a (push written [1] b) else Tape g e b (push written [1] a))
    | Some _ => None
    | None => Some (false, t)
    end
  | None => None
  end.

Lemma through_block_sound t : sound t (through_block t).
Proof.
  destruct t as [f d a b]. unfold through_block.
  destruct (pop size a) as [[block a'] |] eqn:popped; [| exact I].
  destruct (cross _ _ _) as [[g e [|] written] |] eqn:crossed; [| exact I | intros ? ? ?; apply leads_refl].
  intros xs ends known.
  apply (cross_leads m (ends_for d (spell xs a' (ends d)) (spell xs b (ends (opposite d))))) in crossed.
  destruct d, e; (eapply leads_alike; [.. | exact crossed]);
    first [apply alike_refl | exact (pop_spells _ _ _ _ _ _ known popped) | exact (push_spells xs written [1] _ _ known)].
Qed.

(** Crosses the whole run ahead, if the machine turns u>w into vu>. u is one block, or nothing. *)
Definition shift (carry : bool) (t : tape) : result :=
  let (f, d, a, b) := t in
  match runs a, (if carry then pop size b else Some ([], b)) with
  | (w, c) :: rest, Some (u, b) =>
    match cross m crossing (Spot f d w u) with
    | Some (Spot g e [] written) =>
      let v := skipn (length u) written in
      if (f =? g)%nat && agree d e && same_block written (u ++ v)
      then Some (false, Tape f d (Half rest (ends_blank a)) (push u [if carry then 1 else 0] (push v c b))) else None
    | _ => None
    end
  | _, _ => None
  end.

Lemma shift_copies f d w u v n :
  cross m crossing (Spot f d w u) = Some (Spot f d [] (u ++ v)) ->
  forall a b, leads m false (Spot f d (copies w n a) (u ++ b)) (Spot f d a (u ++ copies v n b)).
Proof.
  intros crossed a. unfold copies. induction (Z.to_nat n) as [| k IH]; intro b; [apply leads_refl |].
  apply (cross_leads m (ends_for d (Nat.iter k (app w) a) b)), leads_weakly in crossed.
  replace (Nat.iter (S k) (app v) b) with (Nat.iter k (app v) (v ++ b)) by (clear; induction k; simpl in *; congruence).
  refine (leads_trans _ false false _ _ _ _ (IH _)). rewrite app_assoc. now destruct d.
Qed.

Lemma shift_sound carry t : sound t (shift carry t).
Proof.
  destruct t as [f d [[| [w c] rest] blank] b]; [exact I |]. unfold shift. cbn [runs ends_blank].
  destruct (if carry then _ else _) as [[u b'] |] eqn:popped; [| exact I].
  destruct (cross _ _ _) as [[g e [|] written] |] eqn:crossed; try exact I.
  generalize (skipn (length u) written). intro v. destruct (_ && _) eqn:test; [| exact I].
  rewrite !andb_true_iff, Nat.eqb_eq in test. destruct test as [[<- turned] ->%same_block_eq].
  replace e with d in crossed by now destruct d, e.
  intros xs ends known. eapply leads_alike; [apply alike_refl | | apply alike_refl | | exact (shift_copies _ _ _ _ _ (value xs c) crossed _ (spell xs b' (ends (opposite d))))].
  - destruct carry; [exact (pop_spells _ _ _ _ _ _ known popped) | injection popped as <- <-; apply alike_refl].
  - eapply alike_trans; [now apply push_spells |].
    destruct carry; [apply alike_app | injection popped as <- <-]; now apply push_spells.
Qed.

(** A rule that has been proved. *)
Record theorem := Proved { from : tape; to : tape; takes_a_step : bool }.

Definition true_of_m (r : theorem) : Prop := reaches (takes_a_step r) (from r) (to r).

(** The same count, with one more variable in front. *)
Definition lifted (c : count) : count := hd 0 c :: 0 :: tl c.

Lemma value_lifted k xs c : value (k :: xs) (lifted c) = value xs c.
Proof. unfold value. destruct c; simpl; lia. Qed.

(** A line has, for each variable of a rule, its first count and what each application adds.
    These are the counts after k applications. *)
Definition along (line : list (count * Z)) (k : count) : list count := map (fun '(c, gain) => plus c gain k) line.

Definition point (xs : list Z) (line : list (count * Z)) (k : Z) : list Z := map (fun '(c, gain) => value xs c + gain * k) line.

Lemma along_values xs line k : map (value xs) (along line k) = point xs line (value xs k).
Proof. unfold along. rewrite map_map. apply map_ext. intros [c gain]. apply value_plus. Qed.

(** Applies a rule more + 1 times. *)
Definition apply_along (r : theorem) (line : list (count * Z)) (more : count) (t : tape) : result :=
  let general k := instance add_run (along (map (fun '(c, gain) => (lifted c, gain)) line) k) (fun _ => anything) in
  if fits (along line []) (from r) t && never_negative more && forallb never_negative (along line more) &&
    same_tape (general [0; 1] (to r)) (general [1; 1] (from r))
  then Some (takes_a_step r, instance push (along line more) (rest_of (from r) t) (to r)) else None.

Lemma apply_along_sound r line more t : true_of_m r -> sound t (apply_along r line more t).
Proof.
  intro rule. unfold apply_along. destruct (_ && _) eqn:test; [| exact I].
  rewrite !andb_true_iff in test. destruct test as [[[first times] final] again]. intros xs ends known.
  apply (fits_means xs ends) in first as [first ->]; [| exact known].
  apply (values_natural xs) in final; [| exact known]. apply (value_natural xs) in times; [| exact known].
  rewrite along_values in first, final |- *. change (value xs []) with 0 in *.
  set (outer := ends_of xs (rest_of (from r) t) ends).
  assert (between : forall k, 0 <= k <= value xs more -> natural (point xs line k)).
  { intros k inside. unfold natural, point in *. rewrite Forall_map, Forall_forall in *. intros [c gain] listed.
    specialize (first _ listed). specialize (final _ listed). cbv beta iota in *. destruct (Z.le_ge_cases 0 gain); nia. }
  assert (onward : forall k, meaning (point xs line k) outer (to r) = meaning (point xs line (Z.succ k)) outer (from r)).
  { intro k. apply (same_meaning (k :: xs) outer) in again. rewrite !instance_means, !along_values in again.
    assert (lowered : forall j, point (k :: xs) (map (fun '(c, gain) => (lifted c, gain)) line) j = point xs line j).
    { intro j. unfold point. rewrite map_map. apply map_ext. intros [c gain]. now rewrite value_lifted. }
    rewrite !lowered in again.
    replace (value (k :: xs) [0; 1]) with k in again by (unfold value; cbn [dot]; lia).
    now replace (value (k :: xs) [1; 1]) with (Z.succ k) in again by (unfold value; cbn [dot]; lia). }
  assert (repeated : forall k, 0 <= k -> k <= value xs more ->
    leads m (takes_a_step r) (meaning (point xs line 0) outer (from r)) (meaning (point xs line k) outer (to r))).
  { refine (natlike_ind _ _ _); [intro; now apply rule |]. intros k ? IH ?.
    rewrite <- (orb_diag (takes_a_step r)). eapply leads_trans; [apply IH; lia |]. rewrite onward. apply rule, between. lia. }
  specialize (repeated _ times (Z.le_refl _)). unfold outer in repeated at 2.
  rewrite <- (along_values xs line more), <- instance_means in repeated.
  destruct (meaning _ outer (from r)), (to r).
  eapply leads_alike; [apply alike_refl | apply alike_refl | | | exact repeated]; now apply attach_tidily.
Qed.

(** Applies a rule again and again, until its variable v runs out. *)
Definition repeat_rule (r : theorem) (v : nat) (t : tape) : result :=
  let line := combine (solve (from r) t) (map (hd 0) (solve (from r) (to r))) in
  let (c, gain) := nth v line ([], 0) in apply_along r line (map (fun k => k / - gain) c) t.

(** Takes some runs off a half. The last may be part of a longer one. *)
Fixpoint take (wanted : list (list nat * count)) (h : half) : option half :=
  match wanted, runs h with
  | [], _ => Some h
  | (block, _) :: wanted, [] => if ends_blank h && blanks block then take wanted h else None
  | (block, c) :: wanted, (other, d) :: rest =>
    let spare := plus d (-1) c in
    if same_block block other && never_negative c && never_negative spare
    then take wanted (Half (if is_zero spare then rest else (block, spare) :: rest) (ends_blank h)) else None
  end.

Lemma take_spells xs beyond wanted : natural xs -> forall h rest, take wanted h = Some rest ->
  alike (spell xs h beyond) (spell xs (Half wanted false) (spell xs rest beyond)).
Proof.
  intro known. induction wanted as [| [block c] wanted IH]; intros h rest; [intros [= <-]; apply alike_refl |].
  destruct h as [[| [other d] others] blank]; cbn [take runs ends_blank]; destruct (_ && _) eqn:test; try discriminate;
    intro taken; (eapply alike_trans; [| apply (copies_alike block (value xs c)), (IH _ _ taken)]).
  - apply andb_true_iff in test as [-> empty]. apply alike_sym. unfold spell, copies; simpl.
    induction (Z.to_nat _) as [| n IHn]; [apply alike_refl |].
    apply (alike_trans _ (block ++ [])); [now apply alike_app | rewrite app_nil_r; now apply alike_blanks].
  - rewrite !andb_true_iff in test. destruct test as [[<-%same_block_eq ?] ?]. unfold spell at 1; cbn [fold_right runs ends_blank].
    replace (value xs d) with (value xs c + value xs (plus d (-1) c)) by (rewrite value_plus; lia).
    rewrite copies_add by auto using value_natural. destruct (is_zero _) eqn:none; [rewrite (value_zero xs _ none) |]; apply alike_refl.
Qed.

Definition put_back (wanted : list (list nat * count)) (h : half) : half := fold_right (fun '(block, c) => push block c) h wanted.

Lemma put_back_spells xs beyond wanted h : natural xs ->
  alike (spell xs (put_back wanted h) beyond) (spell xs (Half wanted false) (spell xs h beyond)).
Proof.
  intro known. induction wanted as [| [block c] wanted IH]; [apply alike_refl |].
  eapply alike_trans; [now apply push_spells | now apply copies_alike].
Qed.

(** A pattern that ends in blanks must leave nothing of the half that it is taken from. *)
Definition closes (pattern rest : half) : bool := negb (ends_blank pattern) || same_half rest (Half [] true).

Lemma closes_spells xs pattern rest beyond : closes pattern rest = true ->
  spell xs pattern (spell xs rest beyond) = spell xs (Half (runs pattern) false) (spell xs rest beyond).
Proof. destruct pattern as [pieces []]; [| easy]. now destruct rest as [[| [? ?] ?] []]. Qed.

(** Uses a rule once, as it stands. *)
Definition use_rule (r : theorem) (t : tape) : result :=
  let (f, d, a, b) := from r in
  let (g, e, a', b') := to r in
  match (f =? in_state t)%nat && agree d (facing t), take (runs a) (ahead t), take (runs b) (behind t) with
  | true, Some x, Some y =>
    let (x', y') := if agree d e then (x, y) else (y, x) in
    if closes a x && closes b y && closes a' x' && closes b' y'
    then Some (takes_a_step r, Tape g e (put_back (runs a') x') (put_back (runs b') y')) else None
  | _, _, _ => None
  end.

Lemma use_rule_sound r t : true_of_m r -> sound t (use_rule r t).
Proof.
  destruct r as [[f d a b] [g e a' b'] moved], t as [f' d' p q]. intro rule.
  unfold use_rule; cbn [from to in_state facing ahead behind]. destruct (Nat.eqb_spec f f') as [<- |]; [| easy].
  destruct (agree d d') eqn:same; [| easy]. replace d' with d by now destruct d, d'.
  destruct (take (runs a) p) as [x |] eqn:aheads, (take (runs b) q) as [y |] eqn:behinds; try easy.
  destruct (agree d e) eqn:onward; destruct (_ && closes b' _) eqn:closed; try easy.
  all: rewrite !andb_true_iff in closed; destruct closed as [[[? ?] ?] ?]; intros xs ends known.
  all: specialize (rule xs (ends_for d (spell xs x (ends d)) (spell xs y (ends (opposite d)))) known).
  all: destruct d, e; try discriminate; (eapply leads_alike; [.. | exact rule]); cbn [ends_for agree opposite].
  all: rewrite closes_spells by assumption; first [now apply take_spells | now apply put_back_spells].
Qed.

(** A rule with a variable in the run that it faces, at the value that the run ahead on a tape gives it. *)
Definition at_faced_run (r : theorem) (t : tape) : theorem :=
  match runs (ahead (from r)), runs (ahead t) with
  | (_, [constant; _]) :: _, (_, there) :: _ =>
    let ds := [plus there (-1) [constant]] in
    let there := instance add_run ds (fun _ => Half [] false) in
    if forallb never_negative ds then Proved (there (from r)) (there (to r)) (takes_a_step r) else r
  | _, _ => r
  end.

Lemma at_faced_run_true r t : true_of_m r -> true_of_m (at_faced_run r t).
Proof.
  intro rule. unfold at_faced_run.
  repeat match goal with |- true_of_m (match ?x with _ => _ end) => destruct x eqn:?; try exact rule end.
  intros xs ends known. cbn [from to takes_a_step]. rewrite !instance_means. now apply rule, values_natural.
Qed.

(** A move is a row: 0 n runs through n blocks, 1 shifts, 2 shifts with a block
    carried along, 3 i v repeats rule i until its variable v runs out, and 4 i uses rule i once. *)
Definition make_move (rules : list theorem) (now : result) (move : row) : result :=
  match map number move with
  | [0; n] => N.iter (Z.to_N n) (and_then through_block) now
  | [1] => and_then (shift false) now
  | [2] => and_then (shift true) now
  | [4; i] => match nth_error rules (Z.to_nat i) with Some r => and_then (fun t => use_rule (at_faced_run r t) t) now | None => None end
  | [3; i; v] => match nth_error rules (Z.to_nat i) with Some r => and_then (repeat_rule r (Z.to_nat v)) now | None => None end
  | _ => None
  end.

Definition play (rules : list theorem) (script : list text) (t : tape) : result :=
  fold_left (make_move rules) (rows_in script) (Some (false, t)).

Lemma play_sound rules script t : Forall true_of_m rules -> sound t (play rules script t).
Proof.
  intro proved. unfold play.
  assert (so_far : sound t (Some (false, t))) by (intros ? ? ?; apply leads_refl). revert so_far. generalize (Some (false, t)).
  induction (rows_in script) as [| move moves IH]; intros now so_far; [exact so_far |]. apply IH. unfold make_move.
  repeat match goal with |- sound _ (match ?x with _ => _ end) => destruct x eqn:?; try exact I end;
    auto using and_then_sound, shift_sound.
  - apply N.iter_invariant; auto using and_then_sound, through_block_sound.
  - apply and_then_sound; [| exact so_far]. intro u. unfold repeat_rule. destruct (nth _ _ _).
    apply apply_along_sound. eapply Forall_forall; eauto using nth_error_In.
  - apply and_then_sound; [| exact so_far]. intro u. apply use_rule_sound, at_faced_run_true. eapply Forall_forall; eauto using nth_error_In.
Qed.

(** ** The certificate *)

Record claim := Claim { claim_from : tape; claim_to : tape; claim_proof : list text }.

Fixpoint prove (claims : list claim) (rules : list theorem) : list theorem :=
  match claims with
  | [] => rules
  | Claim s t script :: claims =>
    match play rules script s with
    | Some (moved, u) => if same_tape u t then prove claims (rules ++ [Proved s t moved]) else []
    | None => []
    end
  end.

Lemma prove_sound claims : forall rules, Forall true_of_m rules -> Forall true_of_m (prove claims rules).
Proof.
  induction claims as [| [s t script] claims IH]; intros rules proved; [exact proved |]. simpl.
  pose proof (play_sound rules script s proved) as played. destruct (play rules script s) as [[moved u] |]; [| constructor].
  destruct (same_tape u t) eqn:same; [| constructor].
  apply IH, Forall_app. split; [exact proved | constructor; [| constructor]].
  intros xs ends known. simpl. rewrite <- (same_meaning xs ends u t same). now apply played.
Qed.

Definition check (claims : list claim) (run : list text) : bool :=
  let rules := prove claims [] in
  match rev rules, play rules run (Tape 0 Rightward (Half [] true) (Half [] true)) with
  | Proved s t true :: _, Some (_, u) => fits (solve s u) s u && fits (solve s t) s t
  | _, _ => false
  end.

Theorem rules_sound claims run : check claims run = true -> runs_for_ever m.
Proof.
  unfold check. pose proof (prove_sound claims [] (Forall_nil _)) as proved.
  pose proof (play_sound _ run (Tape 0 Rightward (Half [] true) (Half [] true)) proved) as played.
  apply Forall_rev in proved. destruct (rev _) as [| [s t []] others]; try discriminate. apply Forall_inv in proved.
  destruct (play _ _ _) as [[moved u] |]; [| discriminate]. rewrite andb_true_iff. intros [enters stays].
  assert (on : forall n xs ends, natural xs -> lasts m n (meaning xs ends s)).
  { induction n as [| n IH]; intros xs ends known; [exact I |]. apply (proved xs ends known). simpl.
    apply (fits_means xs ends) in stays as [? ->]; auto. }
  apply lasts_for_ever. intro n. apply (leads_weakly _ _ _ _ (played [] (fun _ => []) (Forall_nil _))).
  apply (fits_means [] (fun _ => [])) in enters as [? ->]; [auto | constructor].
Qed.

Definition check_halt (claims : list claim) (run : list text) : bool :=
  match play (prove claims []) run (Tape 0 Rightward (Half [] true) (Half [] true)) with
  | Some (_, Tape f d a _) =>
    match pop size a with Some (block, _) => if cross m crossing (Spot f d block []) then false else true | None => false end
  | None => false
  end.

Theorem halting_sound claims run : check_halt claims run = true -> comes_to_a_halt m.
Proof.
  unfold check_halt.
  pose proof (play_sound _ run (Tape 0 Rightward (Half [] true) (Half [] true)) (prove_sound claims [] (Forall_nil _))) as played.
  destruct (play _ _ _) as [[moved [f d a b]] |]; [| discriminate].
  destruct (pop size a) as [[block rest] |] eqn:popped; [| discriminate].
  destruct (cross _ _ _) eqn:stuck; [discriminate |]. intros _.
  apply stops_at_last, (played [] (fun _ => []) (Forall_nil _)).
  apply (cross_stops m (ends_for d (spell [] rest []) (spell [] b []))) in stuck.
  destruct d; (eapply stops_alike; [.. | exact stuck]); first [apply alike_refl | exact (pop_spells _ _ _ _ _ _ (Forall_nil _) popped)].
Qed.

End Moves.
End Rules.
