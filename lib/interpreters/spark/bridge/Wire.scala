package rddts

import java.io._
import java.nio.charset.StandardCharsets.UTF_8

/**
 * Messages to and from Node, as wire.ts has them: a size, a name, then fields. A number is a double, and a string
 * or an array of bytes follows its length. The reader knows from the name which fields come.
 */
final class Inbox(stream: InputStream) {
  private val in = new DataInputStream(new BufferedInputStream(stream, Wire.BufferBytes))

  /** The name of the next message. Throws `EOFException` once the other side has gone. */
  def next(): String = {
    in.readInt()
    string()
  }

  def int(): Int = in.readDouble().toInt
  def long(): Long = in.readDouble().toLong
  def string(): String = new String(bytes(), UTF_8)
  def list[A](element: => A): Vector[A] = Vector.fill(int())(element)

  def bytes(): Array[Byte] = {
    val bytes = new Array[Byte](in.readInt())
    in.readFully(bytes)
    bytes
  }
}

final class Outbox(stream: OutputStream) {
  private val out = new DataOutputStream(new BufferedOutputStream(stream, Wire.BufferBytes))

  /** A `Seq` is sent as its length and its elements, and a tuple as its members. */
  def send(name: String, fields: Any*): Unit = synchronized {
    val flat = (name +: fields).flatMap(Wire.flatten)
    out.writeInt(flat.map(_.fold(_ => 8, 4 + _.length)).reduce(Math.addExact(_: Int, _: Int)))
    flat.foreach {
      case Left(number) => out.writeDouble(number)
      case Right(bytes) =>
        out.writeInt(bytes.length)
        out.write(bytes)
    }
    out.flush()
  }
}

object Wire {
  val BufferBytes: Int = 64 * 1024

  def flatten(field: Any): Seq[Either[Double, Array[Byte]]] = field match {
    case number: Number     => Seq(Left(number.doubleValue))
    case bytes: Array[Byte] => Seq(Right(bytes))
    case text: String       => Seq(Right(text.getBytes(UTF_8)))
    case elements: Seq[_]   => Left(elements.length.toDouble) +: elements.flatMap(flatten)
    case tuple: Product     => tuple.productIterator.flatMap(flatten).toSeq
  }
}
