
(** * In the terms of BusyCoq

    This part needs its files TM.v and BB62.v, and what they import:
    coqc -Q path/to/busycoq/verify BusyCoq this.v *)

From BusyCoq Require Import TM BB62.
From Coq Require Import Streams.

Module TM62 := TM BB62.
Import TM62.

Definition state_number (q : Q) : nat := match q with A => 0 | B => 1 | C => 2 | D => 3 | E => 4 | F => 5 end.

Definition symbol_number (s : Sym) : nat := match s with S0 => 0 | S1 => 1 end.

Definition state_of (f : nat) : option Q := nth_error [A; B; C; D; E; F] f.

Definition symbol_of (r : nat) : option Sym := nth_error [S0; S1] r.

(** The BusyCoq machine with a standard text. *)
Definition TM_of (text : string) : TM :=
  let m := Far.machine_of text in
  fun '(q, s) =>
    match m (state_number q) (symbol_number s) with
    | Some (Far.Rule w d t) =>
      match symbol_of w, state_of t with
      | Some w, Some t => Some (w, match d with Far.Leftward => L | Far.Rightward => R end, t)
      | _, _ => None
      end
    | None => None
    end.

(** Any BusyCoq machine, as one of ours. *)
Definition numbered (tm : TM) : Far.machine := fun f r =>
  match state_of f, symbol_of r with
  | Some q, Some s =>
    match tm (q, s) with
    | Some (w, d, t) => Some (Far.Rule (symbol_number w) (match d with L => Far.Leftward | R => Far.Rightward end) (state_number t))
    | None => None
    end
  | _, _ => None
  end.

Definition same_half (cells : list nat) (half : Stream Sym) : Prop :=
  forall i, nth i cells 0 = symbol_number (Str_nth i half).

Definition same (c : Far.configuration) (d : Q * (Stream Sym * Sym * Stream Sym)) : Prop :=
  let '(q, (l, s, r)) := d in
  Far.state c = state_number q /\ Far.under_head c = symbol_number s /\
  same_half (Far.on_left c) l /\ same_half (Far.on_right c) r.

Lemma same_blank : same_half [] (const S0).
Proof. intro i. induction i as [| i IH]; [reflexivity | now destruct i]. Qed.

Lemma same_push cells half s : same_half cells half -> same_half (symbol_number s :: cells) (Cons s half).
Proof. intros alike [| i]; [reflexivity | exact (alike i)]. Qed.

Lemma same_head cells half : same_half cells half -> List.hd 0 cells = symbol_number (Streams.hd half).
Proof. intro alike. destruct cells; exact (alike 0). Qed.

Lemma same_pop cells half : same_half cells half -> same_half (List.tl cells) (Streams.tl half).
Proof. intros alike i. specialize (alike (S i)). destruct cells; [destruct i |]; exact alike. Qed.

Lemma numbered_rule tm q s : numbered tm (state_number q) (symbol_number s) =
  match tm (q, s) with
  | Some (w, d, t) => Some (Far.Rule (symbol_number w) (match d with L => Far.Leftward | R => Far.Rightward end) (state_number t))
  | None => None
  end.
Proof. now destruct q, s. Qed.

Lemma same_step tm c d e : same c d -> step tm d e -> exists c', Far.step (numbered tm) c = Some c' /\ same c' e.
Proof.
  intros alike moved.
  destruct moved as [q t s w l r rule | q t s w l r rule]; destruct alike as (state & head & lefts & rights);
    unfold Far.step; rewrite state, head, numbered_rule, rule; (eexists; split; [reflexivity |]);
    simpl; auto using same_head, same_push, same_pop.
Qed.

Theorem in_busycoq_terms tm : Far.runs_for_ever (numbered tm) -> ~ halts tm c0.
Proof.
  intros runs (n & last & run & stuck).
  assert (exists k c, Far.after (numbered tm) k = Some c /\ same c c0) as first.
  { exists 0, Far.start. repeat split; apply same_blank. }
  induction run as [[q [[l s] r]] | n d e last moved run IH]; destruct first as (k & c & now & alike).
  - apply (runs (S k)). destruct alike as (state & head & _). simpl in stuck |- *.
    rewrite now. unfold Far.step. now rewrite state, head, numbered_rule, stuck.
  - destruct (same_step _ _ _ _ alike moved) as (c' & stepped & still).
    apply (IH stuck). exists (S k), c'. simpl. now rewrite now.
Qed.
