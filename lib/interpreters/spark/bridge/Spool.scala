package rddts

import java.io.{File, IOException, OutputStream, RandomAccessFile}
import java.util.Arrays
import scala.collection.mutable

/**
 * A stream whose writer never waits for its reader: what the reader has not taken goes to `file`.
 * Spark goes on fetching results while a result handler waits, and they would fill the heap.
 */
final class Spool(target: OutputStream, file: File) extends OutputStream {
  private val MemoryBytes = 16L * 1024 * 1024
  private val ChunkBytes = 1024L * 1024

  // What is in memory is always older than what is on disk.
  private val memory = mutable.Queue.empty[Array[Byte]]
  private var memoryBytes = 0L
  private val disk = new RandomAccessFile(file, "rw")
  private var diskStart, diskEnd = 0L
  private var isClosed = false

  private val pump = Threads.daemon("spool") {
    try Iterator.continually(take()).takeWhile(_.nonEmpty).foreach(target.write(_))
    catch { case _: IOException => () }
    finally target.close()
  }

  def write(byte: Int): Unit = write(Array(byte.toByte), 0, 1)

  override def write(bytes: Array[Byte], offset: Int, length: Int): Unit = if (length > 0) synchronized {
    if (diskEnd == 0 && memoryBytes + length <= MemoryBytes) {
      memory += Arrays.copyOfRange(bytes, offset, offset + length)
      memoryBytes += length
    } else {
      disk.seek(diskEnd)
      for (at <- 0 until length by ChunkBytes.toInt) disk.write(bytes, offset + at, ChunkBytes.toInt.min(length - at))
      diskEnd += length
    }
    notifyAll()
  }

  /** Returns once the reader has had everything, or has gone. */
  override def close(): Unit = {
    synchronized {
      isClosed = true
      notifyAll()
    }
    pump.join()
  }

  /** The oldest bytes. None only at the end. */
  private def take(): Array[Byte] = synchronized {
    while (memory.isEmpty && diskEnd == 0 && !isClosed) wait()
    if (memory.isEmpty) takeFromDisk()
    else {
      memoryBytes -= memory.head.length
      memory.dequeue()
    }
  }

  private def takeFromDisk(): Array[Byte] = {
    val bytes = new Array[Byte](ChunkBytes.min(diskEnd - diskStart).toInt)
    disk.seek(diskStart)
    disk.readFully(bytes)
    diskStart += bytes.length
    if (diskStart == diskEnd) {
      disk.setLength(0)
      diskStart = 0
      diskEnd = 0
    }
    bytes
  }
}
