(** Turing machines that halt from the blank tape, or that never do.

    Check this file with coqc. It needs only Coq's standard library. To believe
    its theorems, read the next page, down to "halts_at", and then their
    statements at the end. Coq vouches for all that lies between. *)

Set Warnings "-deprecated". (* Rocq 9 has new names for what Coq 8 knows only by the old. *)
From Coq Require Import Ascii String List Arith Bool NArith ZArith Lia Morphisms.
Import ListNotations.

(** * Machines

    States and symbols are numbers. State 0 is A, and symbol 0 is the blank. *)

Inductive direction := Leftward | Rightward.

Record rule := Rule { write : nat; move : direction; next : nat }.

(** A machine gives the rule for a state and a symbol, or None to halt. *)
Definition machine := nat -> nat -> option rule.

(** Each half of the tape is listed from the head outwards, and is blank past its end. *)
Record configuration := Configuration { state : nat; on_left : list nat; under_head : nat; on_right : list nat }.

Definition start := Configuration 0 [] 0 [].

Definition step (m : machine) (c : configuration) : option configuration :=
  match m (state c) (under_head c) with
  | None => None
  | Some (Rule w Leftward t) => Some (Configuration t (tl (on_left c)) (hd 0 (on_left c)) (w :: on_right c))
  | Some (Rule w Rightward t) => Some (Configuration t (w :: on_left c) (hd 0 (on_right c)) (tl (on_right c)))
  end.

(** The configuration after n steps, or None if one of them was a halt. *)
Fixpoint after (m : machine) (n : nat) : option configuration :=
  match n with
  | 0 => Some start
  | S n => match after m n with Some c => step m c | None => None end
  end.

Definition runs_for_ever (m : machine) : Prop := forall n, after m n <> None.

Definition comes_to_a_halt (m : machine) : Prop := exists n, after m n = None.

(** * The standard text

    In "1RB1LB_1LA---" each state has a row, with three characters for each symbol:
    what to write, where to move, and the next state. Whatever is not such a rule halts. *)

Fixpoint rows_of (text : string) : list (list ascii) :=
  match text with
  | EmptyString => [[]]
  | String "_" rest => [] :: rows_of rest
  | String c rest => let rows := rows_of rest in (c :: hd [] rows) :: tl rows
  end.

Definition position (c : ascii) (among : string) : option nat := index 0 (String c "") among.

Definition rule_of (states : nat) (w d t : ascii) : option rule :=
  match position w "0123456789", d, position t (substring 0 states "ABCDEFGHIJKLMNOPQRSTUVWXYZ") with
  | Some w, "L"%char, Some t => Some (Rule w Leftward t)
  | Some w, "R"%char, Some t => Some (Rule w Rightward t)
  | _, _, _ => None
  end.

Fixpoint rules_of (states : nat) (row : list ascii) : list (option rule) :=
  match row with
  | w :: d :: t :: rest => rule_of states w d t :: rules_of states rest
  | _ => []
  end.

Definition machine_of (text : string) : machine :=
  let rows := rows_of text in
  let table := map (rules_of (length rows)) rows in
  fun f r => nth r (nth f table []) None.

Definition never_halts (text : string) : Prop := runs_for_ever (machine_of text).

Definition halts (text : string) : Prop := comes_to_a_halt (machine_of text).

(** The halting rule counts as a step, as it does in the two famous results below. *)
Definition halts_at (text : string) (n : N) : Prop :=
  after (machine_of text) (N.to_nat n - 1) <> None /\ after (machine_of text) (N.to_nat n) = None.

Example champion_of_4x2 : halts_at "1RB1LB_1LA0LC_1RZ1LD_1RD0RA" 107.
Proof. split; vm_compute; [discriminate | reflexivity]. Qed.

Example champion_of_2x3 : halts_at "1RB2LB---_2LA2RB1LB" 38.
Proof. split; vm_compute; [discriminate | reflexivity]. Qed.
