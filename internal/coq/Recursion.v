
(** * Rules that use themselves, and counters, after mxdys

    A half of the tape is a list of cells, runs and counters. A rule is proved by running the
    machine on it, by cases, and by using other rules, or itself at a smaller size. Then some
    families of tapes each take a step and come to a family, and the run comes to one. *)

Module Recursion.
Import Rules.
Local Open Scope Z_scope.

Local Instance alike_equivalence : Equivalence alike.
Proof. split; [exact alike_refl | exact alike_sym | exact alike_trans]. Qed.

Local Instance app_proper front : Proper (alike ==> alike) (app front).
Proof. intros a b. apply alike_app. Qed.

Local Instance cons_proper c : Proper (alike ==> alike) (cons c).
Proof. intros a b. apply (alike_app [c]). Qed.

Local Instance copies_proper w n : Proper (alike ==> alike) (copies w n).
Proof. intros a b. apply copies_alike. Qed.

Ltac conjuncts := repeat match goal with H : _ && _ = true |- _ => apply andb_true_iff in H as [? ?] end.

(** ** Words *)

Lemma copies_succ w n rest : 0 <= n -> copies w (n + 1) rest = w ++ copies w n rest.
Proof. intro. now rewrite Z.add_comm, copies_add by lia. Qed.

Lemma copies_turn u v n rest : u ++ copies (v ++ u) n rest = copies (u ++ v) n (u ++ rest).
Proof. unfold copies. induction (Z.to_nat n) as [| k IH]; simpl; [reflexivity |]. now rewrite <- IH, <- !app_assoc. Qed.

Lemma copies_app w n a b : copies w n a ++ b = copies w n (a ++ b).
Proof. unfold copies. induction (Z.to_nat n); simpl; [| rewrite <- app_assoc]; congruence. Qed.

Lemma copies_times w k n rest : 0 <= k -> 0 <= n -> copies (copies w k []) n rest = copies w (k * n) rest.
Proof.
  intro. revert n. apply natlike_ind; [now rewrite Z.mul_0_r |]. intros n ? IH.
  rewrite <- Z.add_1_r, copies_succ, IH, copies_app by lia. cbn [app]. rewrite <- copies_add by nia. f_equal. lia.
Qed.

Lemma copies_blank w n : blanks w = true -> alike (copies w n []) [].
Proof. intro. unfold copies. induction (Z.to_nat n) as [| k IH]; simpl; [reflexivity |]. rewrite IH, app_nil_r. now apply alike_blanks. Qed.

(** A numeral has two digits or more. *)
Record numeral := Numeral { zero : list nat; one : list nat; more : list (list nat) }.

Definition base (s : numeral) : Z := 2 + Z.of_nat (length (more s)).

Lemma base_large s : 2 <= base s.
Proof. unfold base. lia. Qed.

Definition digit (s : numeral) (i : Z) : list nat := nth (Z.to_nat i) (zero s :: one s :: more s) [].

Definition highest (s : numeral) : list nat := digit s (base s - 1).

Lemma in_base s v : exists q i, v = base s * q + i /\ 0 <= i < base s /\ (0 <= v -> 0 <= q <= v).
Proof.
  pose proof (base_large s). exists (v / base s), (v mod base s).
  pose proof (Z.div_mod v (base s)). pose proof (Z.mod_pos_bound v (base s)). nia.
Qed.

Lemma parts b q i : 0 <= i < b -> (b * q + i) mod b = i /\ (b * q + i) / b = q.
Proof. intro. split; symmetry; [apply Z.mod_unique with q | apply Z.div_unique with i]; auto. Qed.

Fixpoint low_digits (s : numeral) (k : nat) (v : Z) (rest : list nat) : list nat :=
  match k with O => rest | S k => digit s (v mod base s) ++ low_digits s k (v / base s) rest end.

(** The k lowest digits of v. *)
Definition fixed (s : numeral) (k : Z) := low_digits s (Z.to_nat k).

Lemma fixed_succ s k q i rest : 0 <= k -> 0 <= i < base s -> fixed s (k + 1) (base s * q + i) rest = digit s i ++ fixed s k q rest.
Proof.
  intros ? small. unfold fixed. replace (Z.to_nat (k + 1)) with (S (Z.to_nat k)) by lia.
  cbn [low_digits]. now destruct (parts _ q _ small) as [-> ->].
Qed.

Lemma fixed_zero s k rest : fixed s k 0 rest = copies (digit s 0) k rest.
Proof. unfold fixed, copies. induction (Z.to_nat k) as [| n IH]; [reflexivity |]. cbn [low_digits]. now rewrite Zmod_0_l, Zdiv_0_l, IH. Qed.

Lemma fixed_full s rest k : 0 <= k -> fixed s k (base s ^ k - 1) rest = copies (highest s) k rest.
Proof.
  pose proof (base_large s). revert k. apply natlike_ind; [reflexivity |]. intros k ? IH. rewrite Z.pow_succ_r, <- Z.add_1_r by lia.
  replace (base s * _ - 1) with (base s * (base s ^ k - 1) + (base s - 1)) by lia. now rewrite fixed_succ, copies_succ, IH by lia.
Qed.

(** Adding one turns some highest digits into zeros, and raises the next. *)
Definition raises (s : numeral) (before after : list nat) : Prop :=
  exists n i rest, 0 <= n /\ 0 <= i < base s - 1 /\
    before = copies (highest s) n (digit s i ++ rest) /\ after = copies (digit s 0) n (digit s (i + 1) ++ rest).

Lemma raises_at_once s i rest : 0 <= i < base s - 1 -> raises s (digit s i ++ rest) (digit s (i + 1) ++ rest).
Proof. now exists 0, i, rest. Qed.

Lemma raises_further s before after : raises s before after -> raises s (highest s ++ before) (digit s 0 ++ after).
Proof. intros (n & i & rest & ? & ? & -> & ->). exists (n + 1), i, rest. rewrite !copies_succ by lia. repeat split; lia. Qed.

Lemma fixed_raises s rest k : 0 <= k -> forall v, 0 <= v -> v + 1 < base s ^ k -> raises s (fixed s k v rest) (fixed s k (v + 1) rest).
Proof.
  pose proof (base_large s). revert k. refine (natlike_ind _ _ _); [intro; rewrite Z.pow_0_r; lia |].
  intros k ? IH v ?. rewrite Z.pow_succ_r, <- Z.add_1_r by lia. destruct (in_base s v) as (q & i & -> & ? & ?). intro.
  rewrite fixed_succ by lia. destruct (Z.eq_dec i (base s - 1)) as [-> |].
  - replace (_ + _ + 1) with (base s * (q + 1) + 0) by lia. rewrite fixed_succ by lia. apply raises_further, IH; nia.
  - rewrite <- Z.add_assoc, fixed_succ by lia. apply raises_at_once. lia.
Qed.

Fixpoint nth_word (s : numeral) (fuel : nat) (v : Z) (rest : list nat) : list nat :=
  match fuel with
  | S fuel => if v <=? 0 then rest else digit s ((v - 1) mod base s) ++ nth_word s fuel ((v - 1) / base s) rest
  | O => rest
  end.

(** Word number v, where shorter words come first. *)
Definition endless (s : numeral) (v : Z) := nth_word s (Z.to_nat v) v.

Lemma enough_fuel s rest f : forall g v, v <= Z.of_nat f -> v <= Z.of_nat g -> nth_word s f v rest = nth_word s g v rest.
Proof.
  induction f as [| f IH]; intros [| g] v ? ?; cbn [nth_word]; destruct (Z.leb_spec v 0); try reflexivity; try lia.
  destruct (in_base s (v - 1)) as (q & i & split & small & ?). rewrite split. destruct (parts _ q _ small) as [_ ->].
  f_equal. apply IH; lia.
Qed.

Lemma endless_succ s q i rest : 0 <= q -> 0 <= i < base s -> endless s (base s * q + i + 1) rest = digit s i ++ endless s q rest.
Proof.
  intros ? small. unfold endless. replace (Z.to_nat (_ + 1)) with (S (Z.to_nat (base s * q + i))) by nia.
  cbn [nth_word]. destruct (Z.leb_spec (base s * q + i + 1) 0); [nia |]. rewrite Z.add_simpl_r.
  destruct (parts _ q _ small) as [-> ->]. f_equal. apply enough_fuel; nia.
Qed.

Lemma endless_raises s rest v : 0 <= v -> raises s (endless s v rest) (endless s (v + 1) rest) \/
  exists n, 0 <= n /\ endless s v rest = copies (highest s) n rest /\ endless s (v + 1) rest = copies (digit s 0) n (digit s 0 ++ rest).
Proof.
  pose proof (base_large s). induction v as [v IH] using (well_founded_ind (Z.lt_wf 0)). intro.
  destruct (Z.eq_dec v 0) as [-> |]; [right; now exists 0 |].
  destruct (in_base s (v - 1)) as (q & i & ? & ? & ?). specialize (IH q ltac:(lia) ltac:(lia)).
  replace v with (base s * q + i + 1) by lia. rewrite endless_succ by lia. destruct (Z.eq_dec i (base s - 1)) as [-> |].
  - replace (_ + _ + 1 + 1) with (base s * (q + 1) + 0 + 1) by lia. rewrite endless_succ by lia.
    destruct IH as [IH | (k & ? & -> & ->)]; [left; now apply raises_further | right].
    exists (k + 1). rewrite !copies_succ by lia. repeat split; lia.
  - left. rewrite <- (Z.add_assoc _ i), endless_succ by lia. apply raises_at_once. lia.
Qed.

(** ** Equations *)

(** radix ^ exponent = total. *)
Record equation := Equation { radix : Z; exponent : count; total : count }.

Definition nothing_given := Equation 1 [] [1].

Definition holds (xs : list Z) (e : equation) : Prop := radix e ^ value xs (exponent e) = value xs (total e).

Definition same_count (a b : count) : bool := is_zero (plus a (-1) b).

Lemma same_value xs a b : same_count a b = true -> value xs a = value xs b.
Proof. intros same%(value_zero xs). rewrite value_plus in same. lia. Qed.

Definition scales (low high : equation) : bool :=
  let gap := hd 0 (exponent high) - hd 0 (exponent low) in
  if (radix low =? radix high) && (0 <? radix low) && (0 <=? gap) && (gap <=? 31) && never_negative (exponent low)
  then same_count (exponent high) (plus (exponent low) gap [1]) && same_count (total high) (plus [] (radix low ^ gap) (total low))
  else false.

Lemma scales_holds xs low high : natural xs -> scales low high = true -> holds xs low <-> holds xs high.
Proof.
  unfold scales, holds. generalize (hd 0 (exponent high) - hd 0 (exponent low)). intros gap known.
  destruct (_ && never_negative _) eqn:test; [| discriminate]. rewrite !andb_true_iff, Z.eqb_eq, Z.ltb_lt, Z.leb_le in *.
  destruct test as [[[[<- ?] ?] _] ?%(value_natural xs)]; [| exact known]. intros [->%(same_value xs) ->%(same_value xs)].
  rewrite !value_plus, value_constant, Z.mul_1_r, Z.pow_add_r by lia. change (value xs []) with 0.
  pose proof (Z.pow_pos_nonneg (radix low) gap). nia.
Qed.

Definition follows (e given : equation) : bool := scales given e || scales e given || scales (Equation (radix e) [] [1]) e.

(** The values that a proof is about. *)
Definition admits (given : equation) (xs : list Z) : Prop := natural xs /\ holds xs given.

Lemma follows_holds xs e given : admits given xs -> follows e given = true -> holds xs e.
Proof.
  intros [known ?]. unfold follows. rewrite !orb_true_iff.
  intros [[same | same] | same]; apply (scales_holds xs _ _ known) in same; try tauto.
  apply same. unfold holds. cbn [total]. now rewrite value_constant.
Qed.

(** ** Halves, from the head outwards *)

Inductive item :=
| Cell (c : nat) | Run (w : list nat) (n : count)
| Fixed (s : numeral) (k v : count) | Endless (s : numeral) (v : count)
| Blank.

Notation half := (list item).

Definition spell_item (xs : list Z) (it : item) (rest : list nat) : list nat :=
  match it with
  | Cell c => c :: rest
  | Run w n => copies w (value xs n) rest
  | Fixed s k v => fixed s (value xs k) (value xs v) rest
  | Endless s v => endless s (value xs v) rest
  | Blank => []
  end.

Fixpoint spell (xs : list Z) (h : half) (beyond : list nat) : list nat :=
  match h with [] => beyond | it :: h => spell_item xs it (spell xs h beyond) end.

Local Instance spell_item_proper xs it : Proper (alike ==> alike) (spell_item xs it).
Proof.
  intros a b same. destruct it as [c | w n | s k v | s v |]; cbn [spell_item]; try now rewrite ?same.
  - unfold fixed. generalize (value xs v). induction (Z.to_nat _); intro; cbn [low_digits]; auto using alike_app.
  - unfold endless. generalize (Z.to_nat (value xs v)) as f. intro f. generalize (value xs v).
    induction f; intro; cbn [nth_word]; [| destruct (_ <=? _)]; auto using alike_app.
Qed.

Local Instance spell_proper xs h : Proper (alike ==> alike) (spell xs h).
Proof. intros a b same. induction h as [| it h IH]; cbn [spell]; [| rewrite IH]; easy. Qed.

Definition wall (w : list nat) (h : half) : half := map Cell w ++ h.

Lemma spell_cells xs w h beyond : spell xs (map Cell w ++ h) beyond = w ++ spell xs h beyond.
Proof. induction w; simpl; congruence. Qed.

Definition change_item (f : count -> count) (it : item) : item :=
  match it with Run w n => Run w (f n) | Fixed s k v => Fixed s (f k) (f v) | Endless s v => Endless s (f v) | _ => it end.

(** f turns a count about ys into one about xs. *)
Definition turns (f : count -> count) (xs ys : list Z) : Prop := forall c, value xs (f c) = value ys c.

Lemma spell_changed f xs ys h beyond : turns f xs ys -> spell xs (map (change_item f) h) beyond = spell ys h beyond.
Proof. intro same. induction h as [| [] h IH]; cbn [map spell change_item spell_item]; now rewrite ?same, ?IH. Qed.

Definition push_copies (w : list nat) (n : count) (h : half) : half :=
  if is_zero n then h else
  match h with
  | Blank :: _ => if blanks w then h else Run w n :: h
  | Run u k :: rest => if same_block w u && never_negative n && never_negative k then Run w (plus k 1 n) :: rest else Run w n :: h
  | _ => Run w n :: h
  end.

Fixpoint push_cell (c : nat) (h : half) : half :=
  match h with
  | Blank :: _ => match c with O => h | _ => Cell c :: h end
  | Run w n :: rest =>
    if same_block w (removelast w ++ [c]) then push_copies (c :: removelast w) n (push_cell c rest) else Cell c :: h
  | _ => Cell c :: h
  end.

Definition push_cells (w : list nat) (h : half) : half := fold_right push_cell h w.

(** The length of the shortest word that w is copies of. Nothing is proved of it. *)
Definition period (w : list nat) : nat :=
  hd 1%nat (filter (fun p => same_block w (skipn p w ++ firstn p w)) (seq 1 (length w))).

Definition push_run (w : list nat) (n : count) (h : half) : half :=
  let root := firstn (period w) w in
  let times := Z.of_nat (length w / period w) in
  let varying := plus n (- hd 0 n) [1] in
  if (0 <=? hd 0 n) && never_negative varying && same_block w (copies root times [])
  then push_copies root (plus [] times varying) (Nat.iter (Z.to_nat (hd 0 n)) (push_cells w) h)
  else Run w n :: h.

Section Given.
Variable given : equation.

Definition push (it : item) (h : half) : half :=
  match it with
  | Cell c => push_cell c h
  | Run w n => push_run w n h
  | Fixed s k v => if never_negative k && follows (Equation (base s) k (plus v 1 [1])) given then push_run (highest s) k h else it :: h
  | _ => it :: h
  end.

Definition push_all (front h : half) : half := fold_right push h front.

(** The higher digits of v, and the lowest, if that is known. *)
Definition divide (s : numeral) (v : count) : option (count * Z) :=
  let q := map (fun k => k / base s) v in
  let i := hd 0 v mod base s in
  if never_negative q && same_count v (plus [i] (base s) q) then Some (q, i) else None.

(** Spells out a counter that is 0, or else takes off its lowest digit. *)
Definition open (h : half) : option half :=
  match h with
  | Fixed s k v :: rest =>
    if is_zero v then Some (push_run (digit s 0) k rest) else
    match divide s v, never_negative (plus k (-1) [1]) with
    | Some (q, i), true => Some (push_cells (digit s i) (push (Fixed s (plus k (-1) [1]) q) rest))
    | _, _ => None
    end
  | Endless s v :: rest =>
    if is_zero v then Some rest else
    match divide s (plus v (-1) [1]) with Some (q, i) => Some (push_cells (digit s i) (Endless s q :: rest)) | None => None end
  | _ => None
  end.

Fixpoint pop (fuel : nat) (h : half) : option (nat * half) :=
  match h, fuel with
  | Cell c :: rest, _ => Some (c, rest)
  | Blank :: _, _ => Some (O, h)
  | Run (first :: w) n :: rest, S fuel =>
    match pop fuel rest with
    | Some (c, rest) => if (c =? first)%nat then Some (c, push_copies (w ++ [c]) n rest) else None
    | None => None
    end
  | _, S fuel => match open h with Some h => pop fuel h | None => None end
  | _, O => None
  end.

(** The most runs and counters that may lie before the first cell. *)
Definition ample : nat := 1000.
Global Opaque ample.

Definition same_numeral (s t : numeral) : bool :=
  if list_eq_dec (list_eq_dec Nat.eq_dec) (zero s :: one s :: more s) (zero t :: one t :: more t) then true else false.

Definition same_counter (a b : item) : bool :=
  match a, b with
  | Fixed s k v, Fixed t l w => same_numeral s t && same_count k l && same_count v w
  | Endless s v, Endless t w => same_numeral s t && same_count v w
  | _, _ => false
  end.

(** Takes some of what is in front off both it and h. *)
Definition strip_some (front h : half) : option (half * half) :=
  match front, h with
  | Cell c :: front, _ => match pop ample h with Some (d, h) => if (c =? d)%nat then Some (front, h) else None | None => None end
  | Run w n :: front, Run u k :: h =>
    if same_block w u && never_negative n && never_negative (plus k (-1) n) then Some (front, push_copies w (plus k (-1) n) h) else None
  | Run w n :: front, Blank :: _ => if blanks w then Some (front, h) else None
  | Run _ _ :: _, _ => option_map (pair front) (open h)
  | Blank :: _, Blank :: _ => Some ([], [])
  | want :: others, have :: rest =>
    if same_counter want have then Some (others, rest) else option_map (fun front => (front, h)) (open front)
  | _, _ => option_map (fun front => (front, h)) (open front)
  end.

(** Does so up to 2^depth times. *)
Fixpoint strip_much (depth : nat) (front h : half) : option (half * half) :=
  match front, depth with
  | [], _ => Some (front, h)
  | _, O => strip_some front h
  | _, S depth => match strip_much depth front h with Some (front, h) => strip_much depth front h | None => None end
  end.

(** What is left of h past a pattern. *)
Definition strip (pattern h : half) : option half :=
  match strip_much 32 (push_all pattern []) h with Some ([], rest) => Some rest | _ => None end.

Variables (xs : list Z) (beyond : list nat).
Hypothesis admitted : admits given xs.
Let known : natural xs := proj1 admitted.
Notation cells h := (spell xs h beyond).

Lemma push_copies_spells w n h : alike (cells (push_copies w n h)) (copies w (value xs n) (cells h)).
Proof.
  unfold push_copies. destruct (is_zero n) eqn:none; [now rewrite (value_zero xs n none) |].
  destruct h as [| [| u k | | |] rest]; try reflexivity.
  - destruct (_ && _) eqn:test; [| reflexivity]. conjuncts. rewrite <- (same_block_eq w u) by assumption.
    cbn [spell spell_item]. now rewrite <- copies_add, value_plus, Z.mul_1_l, Z.add_comm by auto using value_natural.
  - destruct (blanks w) eqn:empty; [| reflexivity]. symmetry. now apply copies_blank.
Qed.

Lemma push_cell_spells c h : alike (cells (push_cell c h)) (c :: cells h).
Proof.
  induction h as [| [| w n | | |] rest IH]; cbn [push_cell]; try reflexivity.
  - generalize (removelast w). intro u. destruct (same_block _ _) eqn:test; [| reflexivity]. apply same_block_eq in test as ->.
    rewrite push_copies_spells, IH. cbn [spell spell_item]. change (c :: ?rest) with ([c] ++ rest) at 3. now rewrite copies_turn.
  - destruct c; [| reflexivity]. symmetry. now apply alike_blanks.
Qed.

Lemma push_cells_spells w h : alike (cells (push_cells w h)) (w ++ cells h).
Proof. induction w as [| c w IH]; [reflexivity |]. cbn [push_cells fold_right app]. now rewrite push_cell_spells, <- IH. Qed.

Lemma push_run_spells w n h : alike (cells (push_run w n h)) (copies w (value xs n) (cells h)).
Proof.
  unfold push_run. generalize (firstn (period w) w) (length w / period w)%nat (hd 0 n). intros root times k.
  destruct (_ && _) eqn:test; [| reflexivity]. rewrite !andb_true_iff, Z.leb_le in test.
  destruct test as [[? varying%(value_natural xs _ known)] same%same_block_eq].
  rewrite push_copies_spells, value_plus. change (value xs []) with 0. rewrite Z.add_0_l, <- copies_times, <- same by lia.
  rewrite value_plus, value_constant in *. replace (value xs n) with (value xs n + - k * 1 + k) at 2 by lia.
  rewrite (copies_add w _ k) by lia. apply copies_alike. unfold copies. clear same.
  induction (Z.to_nat k) as [| i IH]; [reflexivity |]. cbn [Nat.iter nat_rect]. rewrite push_cells_spells. now apply alike_app.
Qed.

Lemma push_spells it h : alike (cells (push it h)) (spell_item xs it (cells h)).
Proof.
  destruct it as [c | w n | s k v | s v |]; cbn [push]; [apply push_cell_spells | apply push_run_spells | | reflexivity ..].
  destruct (_ && _) eqn:test; [| reflexivity]. apply andb_true_iff in test as [? full%(follows_holds xs)]; [| exact admitted].
  unfold holds in full. cbn [radix exponent total] in full. rewrite value_plus, value_constant in full.
  rewrite push_run_spells, <- fixed_full by auto using value_natural. cbn [spell_item]. now replace (_ - 1) with (value xs v) by lia.
Qed.

Lemma push_all_spells front h : alike (cells (push_all front h)) (spell xs front (cells h)).
Proof. induction front as [| it front IH]; [reflexivity |]. cbn [push_all fold_right spell]. now rewrite push_spells, <- IH. Qed.

Lemma divide_values s v q i : divide s v = Some (q, i) -> value xs v = base s * value xs q + i /\ 0 <= value xs q /\ 0 <= i < base s.
Proof.
  unfold divide. destruct (_ && _) eqn:test; [| discriminate]. intros [= <- <-]. apply andb_true_iff in test as [? same].
  rewrite (same_value xs _ _ same), value_plus, value_constant. pose proof (base_large s).
  split; [lia | split; [now apply value_natural | apply Z.mod_pos_bound; lia]].
Qed.

Lemma open_spells h opened : open h = Some opened -> alike (cells h) (cells opened).
Proof.
  destruct h as [| [| | s k v | s v |] rest]; try discriminate; unfold open; cbn [spell spell_item].
  all: destruct (is_zero v) eqn:none; [intros [= <-]; now rewrite (value_zero xs v none), ?push_run_spells, ?fixed_zero |].
  all: destruct (divide _ _) as [[q i] |] eqn:divided; [| discriminate]; apply divide_values in divided as (whole & ? & ?).
  - destruct (never_negative _) eqn:long; [| discriminate]. apply (value_natural xs _ known) in long.
    remember (push _ rest) as higher eqn:pushed. intros [= <-]. rewrite push_cells_spells, pushed, push_spells.
    cbn [spell_item]. rewrite <- fixed_succ, <- whole, value_plus, value_constant by assumption. now replace (_ + 1) with (value xs k) by lia.
  - intros [= <-]. rewrite push_cells_spells. cbn [spell spell_item].
    rewrite <- endless_succ, <- whole, value_plus, value_constant by assumption. now replace (_ + 1) with (value xs v) by lia.
Qed.

Lemma pop_spells fuel : forall h c rest, pop fuel h = Some (c, rest) -> alike (cells h) (c :: cells rest).
Proof.
  induction fuel as [| fuel IH]; intros [| [d | [| first w] n | s k v | s v |] h] c rest; try discriminate; cbn [pop];
    try (intros [= <- <-]; first [reflexivity | symmetry; now apply alike_blanks]).
  2, 3: destruct (open _) as [opened |] eqn:done; [rewrite (open_spells _ _ done); apply IH | discriminate].
  destruct (pop fuel h) as [[d h'] |] eqn:popped; [| discriminate]. destruct (Nat.eqb_spec d first) as [-> |]; [| discriminate].
  intros [= <- <-]. cbn [spell spell_item]. rewrite push_copies_spells, (IH _ _ _ popped).
  change (first :: ?rest) with ([first] ++ rest). now rewrite copies_turn.
Qed.

Lemma same_counter_spells a b rest : same_counter a b = true -> spell_item xs a rest = spell_item xs b rest.
Proof.
  assert (numerals : forall s t, same_numeral s t = true -> s = t).
  { intros [] []. unfold same_numeral. destruct (list_eq_dec _ _ _) as [[= -> -> ->] |]; easy. }
  destruct a, b; try discriminate; cbn [same_counter spell_item]; intro; conjuncts; f_equal; auto using same_value.
Qed.

End Given.

Section Strip.
Variables (given : equation) (xs : list Z) (beyond : list nat).
Hypothesis admitted : admits given xs.

(** If the one is front and then some tail, so is the other. *)
Definition reduces (front h front' h' : half) : Prop :=
  forall tail, alike (spell xs h' beyond) (spell xs front' tail) -> alike (spell xs h beyond) (spell xs front tail).

Lemma strip_some_reduces front h front' h' : strip_some given front h = Some (front', h') -> reduces front h front' h'.
Proof.
  assert (known := proj1 admitted).
  assert (by_front : option_map (fun front => (front, h)) (open given front) = Some (front', h') -> reduces front h front' h').
  { destruct (open _ front) eqn:done; [| discriminate]. intros [= <- <-] tail. now rewrite (open_spells _ _ tail admitted _ _ done). }
  assert (by_half : option_map (pair front) (open given h) = Some (front', h') -> reduces front h front' h').
  { destruct (open _ h) eqn:done; [| discriminate]. intros [= <- <-] tail. now rewrite (open_spells _ _ beyond admitted _ _ done). }
  assert (by_counter : forall want have others rest, same_counter want have = true -> reduces (want :: others) (have :: rest) others rest).
  { intros ? ? ? ? same tail further. cbn [spell]. now rewrite further, (same_counter_spells xs _ _ _ same). }
  destruct front as [| [c | w n | | |] front]; unfold strip_some; [exact by_front | ..].
  { destruct (pop _ _ _) as [[d rest] |] eqn:popped; [| discriminate]. destruct (Nat.eqb_spec c d) as [<- |]; [| discriminate].
    intros [= <- <-] tail further. now rewrite (pop_spells _ _ _ admitted _ _ _ _ popped), further. }
  all: destruct h as [| [| u j | | |] h]; try assumption.
  all: try (destruct (same_counter _ _) eqn:same; [intros [= <- <-]; now apply by_counter | assumption]).
  - destruct (_ && _) eqn:test; [| discriminate]. conjuncts. rewrite <- (same_block_eq w u) by assumption.
    intros [= <- <-] tail further. cbn [spell spell_item]. rewrite <- further, (push_copies_spells _ _ _ admitted).
    rewrite <- copies_add, value_plus by auto using value_natural. now replace (value xs n + _) with (value xs j) by lia.
  - destruct (blanks w) eqn:empty; [| discriminate]. intros [= <- <-] tail further. cbn [spell spell_item] in *.
    now rewrite <- further, copies_blank.
  - intros _ tail _. reflexivity.
Qed.

Lemma strip_much_reduces depth : forall front h front' h', strip_much given depth front h = Some (front', h') -> reduces front h front' h'.
Proof.
  induction depth as [| depth IH]; intros [| it front] h front' h'; cbn [strip_much].
  1, 3: now intros [= <- <-] tail.
  - apply strip_some_reduces.
  - destruct (strip_much _ _ _ h) as [[f g] |] eqn:some; [| discriminate]. intros rest tail ?. now apply (IH _ _ _ _ some), (IH _ _ _ _ rest).
Qed.

Lemma strip_spells pattern h rest : strip given pattern h = Some rest -> alike (spell xs h beyond) (spell xs pattern (spell xs rest beyond)).
Proof.
  unfold strip. generalize 32%nat. intro depth. destruct (strip_much _ depth _ _) as [[[|] left] |] eqn:done; try discriminate. intros [= <-].
  rewrite (strip_much_reduces _ _ _ _ _ done (spell xs left beyond)) by reflexivity. exact (push_all_spells _ _ _ admitted pattern []).
Qed.

End Strip.

(** ** Tapes and rules *)

Record tape := Tape { in_state : nat; facing : direction; on_left : half; on_right : half }.

Definition ends : Type := list nat * list nat.

Definition spot_of (f : nat) (d : direction) (l r : list nat) : spot := if d then Spot f d l r else Spot f d r l.

Definition meaning (xs : list Z) (e : ends) (t : tape) : spot :=
  spot_of (in_state t) (facing t) (spell xs (on_left t) (fst e)) (spell xs (on_right t) (snd e)).

Definition change_tape (f : count -> count) (t : tape) : tape :=
  Tape (in_state t) (facing t) (map (change_item f) (on_left t)) (map (change_item f) (on_right t)).

Lemma meaning_changed f xs ys e t : turns f xs ys -> meaning xs e (change_tape f t) = meaning ys e t.
Proof. intro same. unfold meaning; cbn. now rewrite !(spell_changed f xs ys). Qed.

Definition change_equation (f : count -> count) (e : equation) := Equation (radix e) (f (exponent e)) (f (total e)).

Lemma holds_changed f xs ys e : turns f xs ys -> holds xs (change_equation f e) <-> holds ys e.
Proof. intro same. unfold holds; cbn [change_equation radix exponent total]. now rewrite !same. Qed.

(** A rule, or a family, of which only the first two fields count. *)
Record rule := Claim { premise : equation; from : tape; to : tape; size : count * count * count }.

Definition change_size (f : count -> count) '(a, b, c) : count * count * count := (f a, f b, f c).

Definition measure (xs : list Z) '(a, b, c) : Z * Z * Z := (value xs a, value xs b, value xs c).

Lemma measure_changed f xs ys s : turns f xs ys -> measure xs (change_size f s) = measure ys s.
Proof. intro same. destruct s as [[a b] c]. cbn [measure change_size]. now rewrite !same. Qed.

Definition below (s t : Z * Z * Z) : Prop :=
  let '(a, b, c) := s in let '(a', b', c') := t in
  0 <= a /\ 0 <= b /\ 0 <= c /\ (a < a' \/ a = a' /\ (b < b' \/ b = b' /\ c < c')).

Lemma below_ends : well_founded below.
Proof.
  intros [[a b] c]. revert b c. induction a as [a IHa] using (well_founded_ind (Z.lt_wf 0)).
  induction b as [b IHb] using (well_founded_ind (Z.lt_wf 0)). induction c as [c IHc] using (well_founded_ind (Z.lt_wf 0)).
  constructor. intros [[x y] z] (? & ? & ? & [? | [-> [? | [-> ?]]]]); auto.
Qed.

Definition smaller (s t : count * count * count) : bool :=
  let '(a, b, c) := s in let '(a', b', c') := t in
  let above gap x y := never_negative (plus (plus y (-1) x) (- gap) [1]) in
  never_negative a && never_negative b && never_negative c &&
  (above 1 a a' || above 0 a a' && (above 1 b b' || above 0 b b' && above 1 c c')).

Lemma smaller_below xs s t : natural xs -> smaller s t = true -> below (measure xs s) (measure xs t).
Proof.
  destruct s as [[a b] c], t as [[a' b'] c']. unfold smaller, below, measure. intros known ?.
  repeat (conjuncts; match goal with H : _ || _ = true |- _ => apply orb_true_iff in H as [? | ?] end); conjuncts;
    repeat match goal with H : never_negative _ = true |- _ => apply (value_natural xs _ known) in H; rewrite ?value_plus, ?value_constant in H end; lia.
Qed.

(** ** Cases *)

Definition variable (v : nat) : count := 0 :: repeat 0 v ++ [1].

Lemma value_variable xs v : value xs (variable v) = nth v xs 0.
Proof.
  change (dot (repeat 0 v ++ [1]) xs = nth v xs 0). revert xs.
  induction v as [| v IH]; intros [| x xs]; cbn [repeat app dot nth]; rewrite ?IH; lia.
Qed.

Lemma natural_nth xs v : natural xs -> 0 <= nth v xs 0.
Proof. intro known. revert v. induction known; intros [| v]; simpl; auto; lia. Qed.

Lemma can_set z v : 0 <= z -> forall xs, natural xs -> exists ys, natural ys /\ nth v ys 0 = z /\
  forall c, dot c ys = dot c xs + nth v c 0 * (z - nth v xs 0).
Proof.
  intro. induction v as [| v IH]; intros xs known; assert (rest : natural (tl xs)) by (destruct known; [constructor | assumption]).
  - exists (z :: tl xs). repeat split; [now constructor |]. intros [| k [|]]; destruct xs; cbn [dot tl nth]; lia.
  - destruct (IH _ rest) as (ys & ? & ? & each). exists (hd 0 xs :: ys). repeat split; [constructor; [destruct known; easy | assumption] | assumption |].
    intros [| k c]; cbn [dot nth]; [lia |]. rewrite each. destruct xs; cbn [hd tl nth]; [destruct c, v; cbn [dot nth] |]; lia.
Qed.

(** Puts k·v + rest for v. *)
Definition replace (v : nat) (k : Z) (rest c : count) : count :=
  let times := nth (S v) c 0 in plus (plus c (times * (k - 1)) (variable v)) times rest.

Lemma by_case xs v k rest z : natural xs -> 0 <= z -> nth (S v) rest 0 = 0 -> nth v xs 0 = k * z + value xs rest ->
  exists ys, natural ys /\ turns (replace v k rest) ys xs.
Proof.
  intros known ? apart equal. destruct (can_set z v ltac:(assumption) xs known) as (ys & ? & set & each). exists ys. split; [assumption |].
  assert (values : forall c, value ys c = value xs c + nth (S v) c 0 * (z - nth v xs 0)).
  { intros [| a c]; unfold value; cbn [dot nth]; rewrite ?each; lia. }
  intro c. unfold replace. rewrite !value_plus, value_variable, set, !values, apart, equal. ring.
Qed.

(** A move is a row: 0 n takes n steps, and 1 i k uses rule i with the counts that follow, of k numbers each. *)
Inductive proof :=
| Done
| Arrive (family : nat) (values : list count)
| Moves (moves : list text) (next : proof)
| ByZero (v : nat) (none some : proof)
| ByRemainder (v : nat) (modulus : positive) (each : nat -> proof)
| ByOrder (v w : nat) (at_least less : proof).

Fixpoint chunks (fuel k : nat) (numbers : list Z) : list count :=
  match numbers, fuel with _ :: _, S fuel => firstn k numbers :: chunks fuel k (skipn k numbers) | _, _ => [] end.

Definition tidy (given : equation) (t : tape) : tape :=
  Tape (in_state t) (facing t) (push_all given (on_left t) []) (push_all given (on_right t) []).

Definition change_rule (f : count -> count) (r : rule) : rule :=
  let given := change_equation f (premise r) in
  Claim given (tidy given (change_tape f (from r))) (change_tape f (to r)) (change_size f (size r)).

Section Machine.
Variable m : machine.

Lemma leads_like p f d l r l' r' g e a b a' b' : alike l l' -> alike r r' -> alike a a' -> alike b b' ->
  leads m p (spot_of f d l' r') (spot_of g e a' b') -> leads m p (spot_of f d l r) (spot_of g e a b).
Proof. destruct d, e; intros ? ? ? ?; now apply leads_alike. Qed.

Lemma tidy_leads given xs e t : admits given xs -> leads m false (meaning xs e t) (meaning xs e (tidy given t)).
Proof.
  intro admitted. eapply leads_like; [reflexivity | reflexivity | exact (push_all_spells _ _ _ admitted _ []) .. | apply leads_refl].
Qed.

Definition take_step (given : equation) (t : tape) : option tape :=
  let (f, d, l, r) := t in
  match pop given ample (if d then l else r) with
  | Some (c, rest) =>
    let (l, r) := if d then (rest, r) else (l, rest) in
    match m f c with
    | Some (Rule w Leftward g) => Some (Tape g Leftward l (push_cell w r))
    | Some (Rule w Rightward g) => Some (Tape g Rightward (push_cell w l) r)
    | None => None
    end
  | None => None
  end.

Lemma take_step_leads given xs e t u : admits given xs -> take_step given t = Some u -> leads m true (meaning xs e t) (meaning xs e u).
Proof.
  intro admitted. destruct t as [f d l r]. unfold take_step. destruct (pop _ _ _) as [[c rest] |] eqn:popped; [| discriminate].
  pose proof (fun beyond => pop_spells _ _ beyond admitted _ _ _ _ popped) as taken.
  pose proof (fun beyond => push_cell_spells _ _ beyond admitted) as pushed.
  destruct d, (m f c) as [[w [] g] |] eqn:action; try discriminate; intros [= <-]; unfold meaning; cbn [in_state facing on_left on_right].
  all: eapply leads_like; [first [apply taken | apply pushed | reflexivity] .. | apply advance_leads; simpl; now rewrite action].
Qed.

(** What is left of a tape past a pattern. *)
Definition strip_tape (given : equation) (pattern t : tape) : option (half * half) :=
  if (in_state pattern =? in_state t)%nat && agree (facing pattern) (facing t) then
    match strip given (on_left pattern) (on_left t), strip given (on_right pattern) (on_right t) with
    | Some l, Some r => Some (l, r)
    | _, _ => None
    end
  else None.

Definition further (xs : list Z) (e : ends) (rest : half * half) : ends := (spell xs (fst rest) (fst e), spell xs (snd rest) (snd e)).

Lemma strip_tape_leads given xs e pattern t rest : admits given xs -> strip_tape given pattern t = Some rest ->
  leads m false (meaning xs e t) (meaning xs (further xs e rest) pattern).
Proof.
  intro admitted. destruct pattern as [g d' l' r'], t as [f d l r]. unfold strip_tape, meaning; cbn [in_state facing on_left on_right].
  destruct (Nat.eqb_spec g f) as [-> |]; [| discriminate]. destruct (agree d' d) eqn:same; [| discriminate].
  replace d' with d by now destruct d, d'.
  destruct (strip given l' l) eqn:lefts, (strip given r' r) eqn:rights; try discriminate. intros [= <-].
  eapply leads_like; [eapply strip_spells; eassumption .. | reflexivity | reflexivity | apply leads_refl].
Qed.

Definition enter (given : equation) (r : rule) (ds : list count) (t : tape) : option (half * half) :=
  if forallb never_negative ds && follows (change_equation (substitute ds) (premise r)) given
  then strip_tape given (change_tape (substitute ds) (from r)) t else None.

Lemma substitute_turns xs ds : turns (substitute ds) xs (map (value xs) ds).
Proof. intro. apply value_substitute. Qed.

Lemma enter_leads given xs e r ds t rest : admits given xs -> enter given r ds t = Some rest ->
  admits (premise r) (map (value xs) ds) /\ leads m false (meaning xs e t) (meaning (map (value xs) ds) (further xs e rest) (from r)).
Proof.
  intro admitted. unfold enter. destruct (_ && _) eqn:test; [| discriminate]. conjuncts. intro stripped. split; [split |].
  - apply values_natural; [apply admitted | assumption].
  - eapply holds_changed; [apply substitute_turns | eapply follows_holds; eassumption].
  - rewrite <- (meaning_changed _ _ _ _ _ (substitute_turns xs ds)). eapply strip_tape_leads; eassumption.
Qed.

Definition true_at (r : rule) (xs : list Z) : Prop :=
  admits (premise r) xs -> forall e, leads m false (meaning xs e (from r)) (meaning xs e (to r)).

Definition true_rule (r : rule) : Prop := forall xs, true_at r xs.

(** *** One proof

    Its state is a rule, whose first tape is where the moves have come to. A proof with no end is to come to one of the families. *)

Section Proof.
Variables (proved group families : list rule) (has_end : bool).

Definition usable (g : rule) (i : nat) (ds : list count) : option rule :=
  match nth_error proved i, nth_error group (i - length proved) with
  | Some r, _ => Some r
  | None, Some r => if smaller (change_size (substitute ds) (size r)) (size g) then Some r else None
  | None, None => None
  end.

Definition use (g : rule) (i : nat) (ds : list count) (t : tape) : option tape :=
  match usable g i ds with
  | Some r =>
    let (f, d, l, r') := change_tape (substitute ds) (to r) in
    option_map (fun rest => Tape f d (push_all (premise g) l (fst rest)) (push_all (premise g) r' (snd rest))) (enter (premise g) r ds t)
  | None => None
  end.

Definition then_do (steps : bool) (go : tape -> option tape) (now : option (bool * tape)) : option (bool * tape) :=
  match now with Some (moved, t) => option_map (pair (moved || steps)) (go t) | None => None end.

Definition make_move (g : rule) (now : option (bool * tape)) (move : row) : option (bool * tape) :=
  match map number move with
  | [0; n] => N.iter (Z.to_N n) (then_do true (take_step (premise g))) now
  | 1 :: i :: k :: numbers => then_do false (use g (Z.to_nat i) (chunks (length numbers) (Z.to_nat k) numbers)) now
  | _ => None
  end.

Fixpoint proves (p : proof) (moved : bool) (g : rule) : bool :=
  let case v k rest p := (nth (S v) rest 0 =? 0) && proves p moved (change_rule (replace v k rest) g) in
  match p with
  | Done => match has_end, strip_tape (premise g) (to g) (from g) with true, Some ([], []) => true | _, _ => false end
  | Arrive i ds =>
    match has_end, moved, nth_error families i with
    | false, true, Some family => if enter (premise g) family ds (from g) then true else false
    | _, _, _ => false
    end
  | Moves moves p =>
    match fold_left (make_move g) (rows_in moves) (Some (false, from g)) with
    | Some (steps, t) => proves p (moved || steps) (Claim (premise g) t (to g) (size g))
    | None => false
    end
  | ByZero v none some => case v 0 [] none && case v 1 [1] some
  | ByRemainder v k each => forallb (fun i => case v (Z.pos k) [Z.of_nat i] (each i)) (seq 0 (Pos.to_nat k))
  | ByOrder v w at_least less => case v 1 (variable w) at_least && case w 1 (plus (variable v) 1 [1]) less
  end.

(** What a proof may lean on, and what it then shows: that a spot leads to the end, or that it lasts one step more than the families. *)
Variables (e : ends) (limit : Z * Z * Z) (target : spot) (n : nat).
Hypothesis earlier : Forall true_rule proved.
Hypothesis smaller_ones : forall r xs, In r group -> below (measure xs (size r)) limit -> true_at r xs.
Hypothesis families_last : forall r xs e, In r families -> admits (premise r) xs -> lasts m n (meaning xs e (from r)).

Definition shown (moved : bool) (s : spot) : Prop := if has_end then leads m false s target else lasts m (if moved then n else S n) s.

Lemma shown_before moved steps s t : leads m steps s t -> shown (moved || steps) t -> shown moved s.
Proof.
  unfold shown. intro led. pose proof (leads_weakly _ _ _ _ led) as weakly.
  destruct has_end; [apply (leads_trans _ false false _ _ _ weakly) |]. destruct moved; [apply weakly |]. destruct steps; apply led.
Qed.

Lemma use_leads g i ds xs t u : admits (premise g) xs -> measure xs (size g) = limit -> use g i ds t = Some u ->
  leads m false (meaning xs e t) (meaning xs e u).
Proof.
  intros admitted sized. unfold use. destruct (usable g i ds) as [r |] eqn:allowed; [| discriminate].
  assert (rule : true_at r (map (value xs) ds)).
  { unfold usable in allowed. destruct (nth_error proved i) eqn:old.
    - injection allowed as ->. apply (proj1 (Forall_forall _ _) earlier), (nth_error_In _ _ old).
    - destruct (nth_error group _) eqn:new; [| discriminate]. destruct (smaller _ _) eqn:less; [| discriminate]. injection allowed as ->.
      apply smaller_ones; [exact (nth_error_In _ _ new) |].
      rewrite <- sized, <- (measure_changed _ _ _ _ (substitute_turns xs ds)). apply smaller_below; [apply admitted | exact less]. }
  destruct (change_tape _ (to r)) as [f d l r'] eqn:changed. destruct (enter _ _ _ _) as [rest |] eqn:entered; [| discriminate].
  intros [= <-]. destruct (enter_leads _ _ e _ _ _ _ admitted entered) as [fit led].
  apply (leads_trans _ false false _ _ _ led), (leads_trans _ false false _ _ _ (rule fit _)).
  rewrite <- (meaning_changed _ _ _ _ _ (substitute_turns xs ds)), changed.
  eapply leads_like; [reflexivity | reflexivity | now apply push_all_spells .. | apply leads_refl].
Qed.

Lemma moves_lead g xs moves : admits (premise g) xs -> measure xs (size g) = limit ->
  match fold_left (make_move g) moves (Some (false, from g)) with
  | Some (steps, t) => leads m steps (meaning xs e (from g)) (meaning xs e t)
  | None => True
  end.
Proof.
  intros admitted sized.
  set (sound := fun now => match now with Some (steps, t) => leads m steps (meaning xs e (from g)) (meaning xs e t) | None => True end).
  assert (each : forall steps go now, (forall t u, go t = Some u -> leads m steps (meaning xs e t) (meaning xs e u)) ->
    sound now -> sound (then_do steps go now)).
  { intros steps go [[moved t] |] right; [| auto]. simpl. destruct (go t) eqn:gone; [| easy]. intro. eapply leads_trans; eauto. }
  assert (so_far : sound (Some (false, from g))) by apply leads_refl. revert so_far. generalize (Some (false, from g)).
  induction moves as [| move moves IH]; intros now so_far; [exact so_far |]. apply IH. unfold make_move.
  repeat match goal with |- sound (match ?x with _ => _ end) => destruct x; try exact I end.
  - apply N.iter_invariant; eauto using take_step_leads.
  - eauto using use_leads.
Qed.

Lemma proves_shown p : forall moved g xs, proves p moved g = true ->
  admits (premise g) xs -> measure xs (size g) = limit -> meaning xs e (to g) = target -> shown moved (meaning xs e (from g)).
Proof.
  set (right := fun p => forall moved g xs, proves p moved g = true ->
    admits (premise g) xs -> measure xs (size g) = limit -> meaning xs e (to g) = target -> shown moved (meaning xs e (from g))).
  assert (case : forall p v k rest z moved g xs, right p -> (nth (S v) rest 0 =? 0) && proves p moved (change_rule (replace v k rest) g) = true ->
    admits (premise g) xs -> measure xs (size g) = limit -> meaning xs e (to g) = target ->
    0 <= z -> nth v xs 0 = k * z + value xs rest -> shown moved (meaning xs e (from g))).
  { clear p. intros p v k rest z moved g xs IH [apart%Z.eqb_eq passed]%andb_true_iff [known given] sized ending ? equal.
    destruct (by_case xs v k rest z) as (ys & ? & same); auto.
    assert (admitted : admits (change_equation (replace v k rest) (premise g)) ys) by (split; [| apply (holds_changed _ _ _ _ same)]; assumption).
    rewrite <- (meaning_changed _ _ _ _ _ same). apply (shown_before _ _ _ _ (tidy_leads _ _ e _ admitted)). rewrite orb_false_r.
    apply (IH _ _ ys passed admitted); cbn [change_rule size to]; [now rewrite (measure_changed _ _ _ _ same) | now rewrite (meaning_changed _ _ _ _ _ same)]. }
  induction p as [| i ds | moves p IH | v none IHnone some IHsome | v k each IH | v w at_least IHmore less IHless];
    intros moved g xs passed admitted sized ending; cbn [proves] in passed; pose proof (fun v => natural_nth xs v (proj1 admitted)) as natural.
  - unfold shown. destruct has_end; [| discriminate]. destruct (strip_tape _ _ _) as [[[|] [|]] |] eqn:stripped; try discriminate.
    rewrite <- ending. exact (strip_tape_leads _ _ e _ _ _ admitted stripped).
  - unfold shown. destruct has_end, moved, (nth_error families i) as [family |] eqn:listed; try discriminate.
    destruct (enter _ _ _ _) eqn:entered; [| discriminate]. destruct (enter_leads _ _ e _ _ _ _ admitted entered) as [fit led].
    apply led, families_last; [exact (nth_error_In _ _ listed) | exact fit].
  - pose proof (moves_lead g xs (rows_in moves) admitted sized) as led. destruct (fold_left _ _ _) as [[steps t] |]; [| discriminate].
    exact (shown_before _ _ _ _ led (IH _ _ xs passed admitted sized ending)).
  - apply andb_true_iff in passed as [first second]. specialize (natural v). destruct (Z.eq_dec (nth v xs 0) 0).
    + now apply (case _ _ _ _ 0 _ _ _ IHnone first).
    + apply (case _ _ _ _ (nth v xs 0 - 1) _ _ _ IHsome second); rewrite ?value_constant; auto; lia.
  - pose proof (Z.div_mod (nth v xs 0) (Z.pos k)). pose proof (Z.mod_pos_bound (nth v xs 0) (Z.pos k)).
    rewrite forallb_forall in passed. specialize (passed (Z.to_nat (nth v xs 0 mod Z.pos k)) ltac:(apply in_seq; lia)).
    apply (case _ _ _ _ (nth v xs 0 / Z.pos k) _ _ _ (IH _) passed); rewrite ?value_constant; auto using Z.div_pos with zarith.
  - apply andb_true_iff in passed as [first second]. destruct (Z.le_gt_cases (nth w xs 0) (nth v xs 0)).
    + apply (case _ _ _ _ (nth v xs 0 - nth w xs 0) _ _ _ IHmore first); rewrite ?value_variable; auto; lia.
    + apply (case _ _ _ _ (nth w xs 0 - nth v xs 0 - 1) _ _ _ IHless second); rewrite ?value_plus, ?value_variable, ?value_constant; auto; lia.
Qed.

End Proof.

Definition proves_whole (proved group families : list rule) (has_end moved : bool) '(r, p) : bool :=
  proves proved group families has_end p moved (Claim (premise r) (tidy (premise r) (from r)) (to r) (size r)).

Lemma whole_shown proved group families has_end moved r p xs e n : proves_whole proved group families has_end moved (r, p) = true ->
  Forall true_rule proved -> admits (premise r) xs ->
  (forall r' ys, In r' group -> below (measure ys (size r')) (measure xs (size r)) -> true_at r' ys) ->
  (forall r xs e, In r families -> admits (premise r) xs -> lasts m n (meaning xs e (from r))) ->
  shown has_end (meaning xs e (to r)) n moved (meaning xs e (from r)).
Proof.
  intros passed earlier admitted less last. eapply shown_before; [exact (tidy_leads _ _ e _ admitted) |]. rewrite orb_false_r.
  exact (proves_shown _ _ _ _ e _ _ n earlier less last _ _ _ xs passed admitted eq_refl eq_refl).
Qed.

Lemma group_true proved claims : Forall true_rule proved ->
  forallb (proves_whole proved (map fst claims) [] true false) claims = true -> Forall true_rule (map fst claims).
Proof.
  rewrite forallb_forall. intros earlier passed. apply Forall_forall. intros r listed xs. remember (measure xs (size r)) as limit eqn:sized.
  revert r xs listed sized. induction limit as [limit IH] using (well_founded_ind below_ends).
  intros r xs ([r' p] & <- & listed)%in_map_iff -> admitted e.
  apply (whole_shown _ _ _ _ _ _ _ xs e O (passed _ listed) earlier admitted); [eauto | easy].
Qed.

(** *** Adding one to a counter *)

(** The head faces the counter. The halves behind it are plain, and so are the cells that it leaves in front of the counter, and any beyond. *)
Record carry := Carry {
  digits : numeral; is_endless : bool; side : direction; state_before : nat; state_after : nat; facing_after : direction;
  behind_before : list nat * bool; behind_after : list nat * bool; in_front : list nat; beyond_it : list nat * bool }.

Definition plain '(w, blank) : half := map Cell w ++ if blank : bool then [Blank] else [].

Lemma spell_plain xs ys w beyond : spell xs (plain w) beyond = spell ys (plain w) beyond.
Proof. destruct w as [w []]; unfold plain; now rewrite !spell_cells. Qed.

Definition carrying (c : carry) (given : equation) (before after : half) : rule :=
  let tape f d counter behind := if side c then Tape f d counter (plain behind) else Tape f d (plain behind) counter in
  Claim given (tape (state_before c) (side c) before (behind_before c))
    (tape (state_after c) (facing_after c) (map Cell (in_front c) ++ after) (behind_after c)) ([], [], []).

Definition carry_rule (c : carry) : rule :=
  let beyond := plain (beyond_it c) in let s := digits c in
  if is_endless c then carrying c nothing_given (Endless s [0; 1] :: beyond) (Endless s [1; 1] :: beyond)
  else carrying c (Equation (base s) [0; 1] [2; 0; 1; 1]) (Fixed s [0; 1] [0; 0; 1] :: beyond) (Fixed s [0; 1] [1; 0; 1] :: beyond).

Definition carry_case (c : carry) (before after : half) : rule :=
  carrying c nothing_given (Run (highest (digits c)) [0; 1] :: before) (Run (digit (digits c) 0) [0; 1] :: after).

Definition carry_cases (c : carry) : list rule :=
  let cells i := map Cell (digit (digits c) i) in
  map (fun i => carry_case c (cells (Z.of_nat i) ++ []) (cells (Z.of_nat i + 1) ++ [])) (seq 0 (Z.to_nat (base (digits c) - 1))) ++
  if is_endless c then [carry_case c (plain (beyond_it c)) (cells 0 ++ plain (beyond_it c))] else [].

Lemma carry_true c : Forall true_rule (carry_cases c) -> true_rule (carry_rule c).
Proof.
  rewrite Forall_forall. intros cases xs [known given] e.
  set (outer := if side c then fst e else snd e). set (s := digits c).
  assert (by_case : forall before after n rest g from_half to_half, In (carry_case c before after) (carry_cases c) -> 0 <= n ->
    spell xs from_half outer = copies (highest s) n (spell [n] before rest) ->
    spell xs to_half outer = copies (digit s 0) n (spell [n] after rest) ->
    leads m false (meaning xs e (from (carrying c g from_half to_half))) (meaning xs e (to (carrying c g from_half to_half)))).
  { intros before after n rest g from_half to_half listed ? start finish.
    assert (admitted : admits nothing_given [n]) by (split; [repeat constructor; assumption | reflexivity]).
    specialize (cases _ listed [n] admitted (if side c then (rest, snd e) else (fst e, rest))).
    unfold carry_case, carrying, meaning, outer in *. destruct (side c); cbn [from to in_state facing on_left on_right fst snd] in *.
    all: rewrite !spell_cells, start, finish, !(spell_plain xs [n]) in *; cbn [spell spell_item] in cases.
    all: now replace (value [n] [0; 1]) with n in cases by (unfold value; cbn [dot]; lia). }
  assert (by_raising : forall g from_half to_half, raises s (spell xs from_half outer) (spell xs to_half outer) ->
    leads m false (meaning xs e (from (carrying c g from_half to_half))) (meaning xs e (to (carrying c g from_half to_half)))).
  { intros g from_half to_half (n & i & rest & ? & ? & start & finish).
    apply (by_case (map Cell (digit s i) ++ []) (map Cell (digit s (i + 1)) ++ []) n rest); rewrite ?spell_cells; auto.
    apply in_or_app. left. apply in_map_iff. exists (Z.to_nat i). rewrite Z2Nat.id, in_seq by lia. split; [reflexivity | fold s; lia]. }
  pose proof (natural_nth xs 0 known). pose proof (natural_nth xs 1 known). pose proof (natural_nth xs 2 known).
  assert (values : forall k a b c, value xs [k; a] = k + a * nth 0 xs 0 /\ value xs [k; a; b] = k + a * nth 0 xs 0 + b * nth 1 xs 0 /\
    value xs [k; a; b; c] = k + a * nth 0 xs 0 + b * nth 1 xs 0 + c * nth 2 xs 0).
  { intros. unfold value. destruct xs as [| ? [| ? [|]]]; cbn [dot nth]; lia. }
  pose proof (values 0 1 0 0) as [a _]. pose proof (values 0 0 1 0) as [_ [b _]].
  unfold carry_rule in *. fold s in given |- *. destruct (is_endless c) eqn:kind.
  - assert (next : value xs [1; 1] = value xs [0; 1] + 1) by (destruct (values 1 1 0 0); lia).
    destruct (endless_raises s (spell xs (plain (beyond_it c)) outer) (value xs [0; 1])) as [raised | (n & ? & start & finish)]; [lia | |].
    + apply by_raising. cbn [spell spell_item]. now rewrite next.
    + apply (by_case (plain (beyond_it c)) (map Cell (digit s 0) ++ plain (beyond_it c)) n outer); cbn [spell spell_item];
        rewrite ?next, ?spell_cells, ?(spell_plain [n] xs); auto.
      apply in_or_app. right. rewrite kind. now left.
  - apply by_raising. cbn [spell spell_item]. replace (value xs [1; 0; 1]) with (value xs [0; 0; 1] + 1) by (destruct (values 1 0 1 0); lia).
    change (base s ^ value xs [0; 1] = value xs [2; 0; 1; 1]) in given. destruct (values 2 0 1 1). apply fixed_raises; lia.
Qed.

(** *** The certificate *)

Inductive part := Group (claims : list (rule * proof)) | Counter (c : carry) (cases : list proof).

Fixpoint prove (parts : list part) (proved : list rule) : list rule :=
  match parts with
  | [] => proved
  | Group claims :: parts =>
    if forallb (proves_whole proved (map fst claims) [] true false) claims then prove parts (proved ++ map fst claims) else []
  | Counter c cases :: parts =>
    if (length cases =? length (carry_cases c))%nat && forallb (proves_whole proved [] [] true false) (combine (carry_cases c) cases)
    then prove parts (proved ++ [carry_rule c]) else []
  end.

Lemma prove_true parts : forall proved, Forall true_rule proved -> Forall true_rule (prove parts proved).
Proof.
  induction parts as [| [claims | c cases] parts IH]; intros proved earlier; cbn [prove]; [assumption | |].
  - destruct (forallb _ _) eqn:passed; [| constructor]. apply IH, Forall_app. eauto using group_true.
  - destruct (_ && _) eqn:passed; [| constructor]. apply IH, Forall_app. split; [assumption | apply Forall_cons, Forall_nil]. apply carry_true.
    apply andb_true_iff in passed as [same%Nat.eqb_eq passed]. revert cases same passed.
    induction (carry_cases c) as [| r rest IHrest]; intros [| p cases] same passed; try discriminate; constructor;
      apply andb_true_iff in passed as [first others].
    + intros xs admitted e. now apply (whole_shown _ _ _ _ _ _ _ xs e O first).
    + apply (IHrest cases); auto.
Qed.

Definition check (parts : list part) (families : list (rule * proof)) (run : proof) : bool :=
  let comes_round := proves_whole (prove parts []) [] (map fst families) false in
  let blank := Tape 0 Rightward [Blank] [Blank] in
  forallb (comes_round false) families && comes_round true (Claim nothing_given blank blank ([], [], []), run).

Theorem recursion_sound parts families run : check parts families run = true -> runs_for_ever m.
Proof.
  unfold check. rewrite andb_true_iff, forallb_forall. intros [each start]. pose proof (prove_true parts [] (Forall_nil _)) as proved.
  assert (last : forall n r xs e, In r (map fst families) -> admits (premise r) xs -> lasts m n (meaning xs e (from r))).
  { induction n as [| n IH]; [easy |]. intros r xs e ([r' p] & <- & listed)%in_map_iff admitted.
    now apply (whole_shown _ _ _ _ _ _ _ xs e n (each _ listed)). }
  apply lasts_for_ever. intro n.
  apply (whole_shown _ _ _ _ _ _ _ [] ([], []) n start proved); [split; [constructor | reflexivity] | easy | apply last].
Qed.

End Machine.
End Recursion.
